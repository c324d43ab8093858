"""What is wrong with the sources as they are typed now, whether or not the site has been run."""

from collections.abc import Iterator

from django.db.models import Q
from django.urls import reverse

from apps.common.errors import InputError
from apps.common.numbers import significant
from apps.dispersion import mouth
from apps.inventory.gaps import source_gaps
from apps.inventory.models import Site, Source
from apps.inventory.snapshots import source_snapshot
from apps.inventory.totals import compute_totals
from apps.volumes.checks.items import Item, about_source, first_few
from apps.volumes.checks.places import far_sources

MOUTH = ("diameter_m", "mouth_length_m", "mouth_width_m")


def source_items(site: Site) -> Iterator[Item]:
    sources = site.sources.filter(active=True)
    idle = sources.filter(equipment=None, hoods=None)
    if not sources.exclude(equipment=None).exists():
        text = "Нет ни одного источника с оборудованием."
        yield Item("blocking", "no_sources", text, reverse("source-list", args=[site.pk]))
    # Only a blank can be a gap, and computing every source would make the page slow.
    doubtful = sources.filter(Q(height_m=None) | Q(x_m=None)).exclude(pk__in=idle)
    yield from first_few(site, (item for source in doubtful for item in _gaps(source)))
    cause, unfed = "нет оборудования и выбросов", idle.values_list("pk", "number")
    yield from first_few(site, (about_source("defect", "no_emissions", *s, cause, "source") for s in unfed))
    yield from first_few(site, far_sources(site))
    yield from first_few(site, _contradicting_flows(site))


def _gaps(source: Source) -> Iterator[Item]:
    snapshot = source_snapshot(source)
    try:
        totals = compute_totals(snapshot)
    except InputError as error:
        yield Item("blocking", "not_computed", str(error), source.get_absolute_url())
        return
    for gap in source_gaps(snapshot.source[source.number], totals):
        yield Item("blocking", gap.kind, gap.text, reverse("source-edit", args=[source.pk]))


def _contradicting_flows(site: Site) -> Iterator[Item]:
    sources = site.sources.filter(active=True, speed_m_s__isnull=False, flow_m3_s__isnull=False)
    for pk, number, speed, flow, *sizes in sources.values_list(
        "pk", "number", "speed_m_s", "flow_m3_s", *MOUTH
    ):
        area = mouth.area(*sizes)
        if area and mouth.flow_contradicts(speed, flow, area):
            cause = (
                f"задан расход {significant(flow)} м³/с, а по скорости и размеру устья выходит "
                f"{significant(speed * area, 3)} м³/с"
            )
            yield about_source("defect", "flow_mismatch", pk, number, cause)
