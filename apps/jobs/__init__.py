"""Background jobs. A job is a database row; Celery carries only its id.

Declare a kind in your app's `tasks.py`, which is found automatically:

    @job_kind("volume", "Печать тома", Queue.LONG)            # apps.jobs.kinds
    def print_volume(context: Context, site: Site, extension: str) -> None:      # apps.jobs.context
        context.progress(0.1, "Разбивка на страницы")         # raises if the job was cancelled
        pages = list(context.fan_out(render_chunk, chunks))   # like `map`, on every free worker
        name = context.store_file(merge(pages), extension)    # whole or not at all; suits a FileField
        with context.finishing() as job:                      # one transaction, committed exactly once
            volume = writes.save(context.user, Volume(site=site, file=name))
            job.result_url = volume.get_absolute_url()        # where the progress bar goes on to

The function may run more than once, so it writes to the database only inside `finishing`. There it may also
set `job.result` (JSON), or offer a download with no row of its own: `job.file, job.file_title = name, "Том"`.
An InputError fails the job with its text; any other exception is a crash, and is tried again.

Start it from a view, with parameters that JSON can hold (apps.jobs.services):

    job = start(request.user, site, "volume", extension="pdf")    # the active one, if pressed twice
    return redirect(job)                                          # the job's own page

or show it on your page: `latest(user, site, "volume")` and {% include "jobs/progress.html" with job=job %}.
Jobs started inside `with in_batch():` wait behind all that are started singly.
In a test, `tests.jobs.helpers.run_jobs()` runs what is queued, in the test's own process.
"""
