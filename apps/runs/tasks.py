from apps.inventory.models import Site
from apps.jobs.context import Context
from apps.jobs.kinds import job_kind
from apps.jobs.models import Queue
from apps.runs.services import current_result


@job_kind("run", "Расчёт объекта", Queue.SHORT)
def run_site(context: Context, site: Site, then_url: str = "") -> None:
    current = current_result(context, site)
    with context.finishing() as job:
        run = current.save(context.user)
        job.result, job.result_url = {"run": run.pk}, then_url or run.get_absolute_url()
