"""What a reviewer would return the volume for, each with the page where it is put right."""

from django.urls import reverse

from apps.inventory.models import Site
from apps.runs.freshness import stale_reasons
from apps.runs.services import latest_run
from apps.volumes.checks.external import external_items
from apps.volumes.checks.items import LEVELS, MOST_OF_A_KIND, Item, Level, gravest_first
from apps.volumes.checks.papers import paper_items, site_items, text_urls
from apps.volumes.checks.results import SERIOUS_FLAGS, result_items
from apps.volumes.checks.rules import rule_items
from apps.volumes.checks.sources import MOUTH, source_items
from apps.volumes.extras import VolumeExtras, extras_of

# Release 1.0.0 offered all of these here.
__all__ = ["LEVELS", "MOST_OF_A_KIND", "MOUTH", "SERIOUS_FLAGS", "Item", "Level", "readiness", "text_urls"]


def readiness(site: Site, extras: VolumeExtras | None = None) -> list[Item]:
    """The gravest first. What only a run can tell is read from the last one.

    `extras` are the site's, if the caller has read them already.
    """
    extras = extras or extras_of(site, with_files=False)
    items = [*source_items(site), *site_items(site), *paper_items(site, extras)]
    results = reverse("site-results", args=[site.pk])
    if (run := latest_run(site)) is None:
        text = "Объект ещё не рассчитан, поэтому вещества, превышения и мероприятия не проверены."
        items.append(Item("notice", "no_run", text, results))
    else:
        if reasons := " ".join(reason.text for reason in stale_reasons(run)):
            text = f"{reasons} Замечания о веществах и превышениях могли устареть."
            items.append(Item("notice", "stale_run", text, results))
        items += [*result_items(site, run), *external_items(site, run, extras.external)]
    items += rule_items(site, run)
    return gravest_first(items)
