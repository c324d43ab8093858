"""What a reviewer would return the volume for, each with the page where it is put right."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import groupby, islice
from typing import Literal, NamedTuple

from django.db.models import Exists, OuterRef
from django.urls import reverse
from django.utils import timezone

from apps.common.errors import InputError
from apps.common.numbers import significant
from apps.inventory.models import Equipment, Site
from apps.inventory.models.equipment import context_of
from apps.inventory.mouths import Mouth, flow_contradicts, mouth_area
from apps.methods.core import Context, calculate
from apps.runs.models import Run
from apps.runs.services import is_stale, latest_run
from apps.volumes.sections.parts import listed, named
from apps.volumes.topics import SUBJECTS, TOPICS

Level = Literal["blocking", "defect", "notice"]
LEVELS: dict[Level, str] = {
    "blocking": "Без этого том не напечатать",
    "defect": "За это том могут вернуть",
    "notice": "Стоит проверить",
}
MOST_OF_A_KIND = 10
MOUTH = ("diameter_m", "mouth_length_m", "mouth_width_m")
SERIOUS_FLAGS = ("supersonic", "too_hot", "near_jump")


class Item(NamedTuple):
    level: Level
    kind: str  # a stable name for programs
    text: str
    url: str  # where it is fixed
    for_administrator: bool = False  # only an administrator may open that page


def readiness(site: Site) -> list[Item]:
    """The gravest first. What only a run can tell is read from the last one."""
    items = [*_sources(site), *_site(site), *_papers(site)]
    results = reverse("site-results", args=[site.pk])
    if (run := latest_run(site)) is None:
        text = "Объект ещё не рассчитан, поэтому вещества, превышения и мероприятия не проверены."
        items.append(Item("notice", "no_run", text, results))
    else:
        if is_stale(run):
            text = "Данные изменились после расчёта: замечания о веществах и превышениях могли устареть."
            items.append(Item("notice", "stale_run", text, results))
        items += [*_inventory(site, run), *_norms(site, run)]
    return sorted(items, key=lambda item: list(LEVELS).index(item.level))


def _some(site: Site, items: Iterable[Item]) -> list[Item]:
    """The first few items of one kind, and a pointer to the rest."""
    found = list(islice(items, MOST_OF_A_KIND + 1))
    if len(found) > MOST_OF_A_KIND:
        text = "То же замечание относится и к другим источникам."
        found[-1] = found[-1]._replace(text=text, url=reverse("source-list", args=[site.pk]))
    return found


def _about(level: Level, kind: str, pk: int, number: str, cause: str, route: str = "source-edit") -> Item:
    return Item(level, kind, f"Источник {number}: {cause}.", reverse(route, args=[pk]))


def _sources(site: Site) -> Iterator[Item]:
    sources = site.sources.filter(active=True)
    fed = Exists(Equipment.objects.filter(source=OuterRef("pk")))
    if not sources.filter(fed).exists():
        text = "Нет ни одного источника с оборудованием."
        yield Item("blocking", "no_sources", text, reverse("source-list", args=[site.pk]))
    yield from _some(site, _without_height(site))
    unplaced = sources.filter(fed, x_m=None).values_list("pk", "number")
    yield from _some(site, (_about("blocking", "no_position", *s, "не заданы координаты") for s in unplaced))
    idle, cause = sources.exclude(fed).values_list("pk", "number"), "нет оборудования и выбросов"
    yield from _some(site, (_about("defect", "no_emissions", *s, cause, "source") for s in idle))
    yield from _some(site, _contradicting_flows(site))


def _without_height(site: Site) -> Iterator[Item]:
    units = Equipment.objects.filter(source__site=site, source__active=True, source__height_m=None)
    rows = units.order_by("source__number").values_list("source", "source__number", "method", "inputs")
    context = context_of(site)
    for (pk, number), own in groupby(rows, lambda row: row[:2]):
        if not any(_gives_height(method, inputs, context) for *_, method, inputs in own):
            yield _about("blocking", "no_height", pk, number, "не задана высота")


def _gives_height(method: str, inputs: dict[str, object], context: Context) -> bool:
    """A flare's method does."""
    with suppress(InputError):
        outlet = calculate(method, inputs, context).sheet.outlet
        return bool(outlet and outlet.height_m is not None)
    return False


def _contradicting_flows(site: Site) -> Iterator[Item]:
    sources = site.sources.filter(active=True, speed_m_s__isnull=False, flow_m3_s__isnull=False)
    for pk, number, speed, flow, *sizes in sources.values_list(
        "pk", "number", "speed_m_s", "flow_m3_s", *MOUTH
    ):
        area = mouth_area(Mouth(**dict(zip(MOUTH, sizes, strict=True))))
        if area and flow_contradicts(speed, flow, area):
            cause = (
                f"задан расход {significant(flow)} м³/с, а по скорости и размеру устья выходит "
                f"{significant(speed * area, 3)} м³/с"
            )
            yield _about("defect", "flow_mismatch", pk, number, cause)


def _site(site: Site) -> Iterator[Item]:
    edit, until = reverse("site-edit", args=[site.pk]), site.background_valid_until
    if not site.code:
        yield Item("defect", "no_code", "Не указан код объекта ОНВ.", edit)
    if not site.background_letter:
        yield Item("defect", "no_letter", "Не указана справка о климате и фоне.", edit)
    if until and until < timezone.localdate():
        yield Item("defect", "expired_letter", f"Срок справки о фоне истёк {until:%d.%m.%Y}.", edit)
    elif site.background_letter and not until:
        yield Item("notice", "undated_letter", "Не указан срок действия справки о фоне.", edit)
    if site.standard == "ond-86":
        yield Item("defect", "cancelled_standard", "Выбрана отменённая методика ОНД-86.", edit)
    if site.wind_north_percent is None:
        yield Item("defect", "no_wind_rose", "Не задана роза ветров.", edit)
    kinds = {*site.zones.values_list("kind", flat=True), *site.points.values_list("kind", flat=True)}
    if not kinds & {"sanitary", "housing", "recreation"}:
        text = "Нет расчётных точек ни на границе СЗЗ, ни в жилой зоне."
        yield Item("defect", "no_points", text, reverse("site-map", args=[site.pk]))
    enterprise = site.enterprise
    details = {"адрес": enterprise.address, "ИНН": enterprise.inn, "руководитель": enterprise.head_name}
    if blank := [label for label, value in details.items() if not value]:
        text = f"Не заполнены реквизиты предприятия: {', '.join(blank)}."
        yield Item("notice", "no_details", text, reverse("enterprise-edit", args=[enterprise.pk]), True)


def text_urls(site: Site) -> dict[str, tuple[str, str]]:
    """By topic: the page that edits its text, and that text."""
    add = reverse("volumetext-add", args=[site.pk])
    stored = {row.topic: (row.get_absolute_url(), row.text.strip()) for row in site.volume_texts.all()}
    return {key: stored.get(key, (f"{add}?topic={key}", "")) for key in TOPICS}


def _papers(site: Site) -> Iterator[Item]:
    for key, (url, text) in text_urls(site).items():
        if TOPICS[key].required and not text:
            yield Item("defect", "no_text", f"Не написан текст «{TOPICS[key].title}».", url)
    attached = set(site.attachments.values_list("subject", flat=True))
    add = reverse("attachment-add", args=[site.pk])
    for subject in ("background", "growth", "releases"):
        if subject not in attached:
            text = f"Не приложен документ «{SUBJECTS[subject]}»."
            yield Item("defect", "no_attachment", text, f"{add}?subject={subject}")


def _inventory(site: Site, run: Run) -> Iterator[Item]:
    directory = reverse("substances", args=[site.enterprise_id])
    snapshot, totals = run.snapshot, run.totals
    emitted = [snapshot.substance[total.code] for total in totals.substances]
    for one in emitted:
        if not one.limits:
            yield Item(
                "defect", "no_limit", f"Вещество {one.code} {one.name}: нет ни ПДК, ни ОБУВ.", directory
            )
        elif one.hazard_class is None and set(one.limits) != {"guide_mg_m3"}:
            yield Item(
                "defect", "no_class", f"Вещество {one.code} {one.name}: нет класса опасности.", directory
            )
    if marked := [one.code for one in emitted if one.marks]:
        text = f"Сверьте с официальным текстом нормативы {named(marked, 'вещества', 'веществ')}."
        yield Item("notice", "unchecked_limits", text, directory)
    pks = dict(site.sources.filter(active=True).values_list("number", "pk"))
    still = (
        _about("defect", "no_gas", pks[one.number], one.number, "не заданы размер устья, скорость или расход")
        for one in totals.sources
        if one.number in pks
        and snapshot.source[one.number].organised
        and any(variant.mouth.flow_m3_s is None for variant in one.variants)
    )
    yield from _some(site, still)
    flags = (
        Item("notice", "flag", flag.text, reverse("source-edit", args=[pks[flag.source]]))
        for flag in run.present.flags
        if flag.kind in SERIOUS_FLAGS and flag.source in pks
    )
    yield from _some(site, flags)


def _norms(site: Site, run: Run) -> Iterator[Item]:
    norms, page = run.norms, reverse("site-norms", args=[site.pk])
    codes = listed(one.code for one in norms.remaining)
    if norms.verdict in ("no_plan", "plan_short"):
        cause = "нет плана снижения выбросов" if norms.verdict == "no_plan" else "плана снижения недостаточно"
        text = f"Допустимый уровень превышен ({codes}), а {cause}."
        yield Item("defect", norms.verdict, text, reverse("measure-add", args=[site.pk]))
    if norms.verdict == "unjudged":
        yield Item("defect", "unjudged", norms.summary, reverse("site-map", args=[site.pk]))
    yield from (Item("defect", "obstacle", one.text, page) for one in norms.obstacles)
    # A plant receives one kind of forecast, so one complete plan is enough.
    general, *degrees = norms.nmu
    if not (general.enough or all(check.enough for check in degrees)):
        text = f"Мероприятий при НМУ недостаточно по {named(norms.nmu_codes, 'веществу', 'веществам')}."
        yield Item("defect", "nmu_short", text, page)
    yield from (Item("notice", "norms", text, page) for text in norms.warnings[:MOST_OF_A_KIND])
    results = reverse("site-results", args=[site.pk])
    yield from (Item("notice", "dispersion", text, results) for text in run.present.warnings[:MOST_OF_A_KIND])
