"""What only a run can tell: about substances, mouths, exceedances and the plans."""

from collections.abc import Iterator, Sequence

from django.urls import reverse

from apps.common.notices import Notice
from apps.common.text import short_list
from apps.inventory.models import Equipment, Site
from apps.reference.confirmations import by_key, confirmations_of, unconfirmed_limits
from apps.reference.records import Substance
from apps.runs.models import Run
from apps.volumes.checks.items import MOST_OF_A_KIND, Item, Level, about_source, first_few
from apps.volumes.sections.parts import listed, named

SERIOUS_FLAGS = ("supersonic", "too_hot", "near_jump")
# The notices of the totals that make a figure wrong or incomplete. The others are only worth a look.
DEFECTIVE_NOTICES = ("missing_substance", "no_exhaust_data", "no_winter_temperature")
NOTICES_TOLD_OTHERWISE = ("flow_mismatch", "no_mouth", "no_speed")  # as "flow_mismatch" and "no_gas"
DIRECTORY_NOTICES = ("unjudged_substance", "skipped_group", "no_limit")
# The page that mends a notice of the dispersion or of the norms. The rest are about the map or the norms.
MENDED_AT = {
    "no_emissions": "source-list",
    "no_annual_mass": "source-list",
    "zero_annual_mass": "source-list",
    "mass_over_rate": "source-list",
    "influence_beyond_scope": "source-list",
    "no_background": "background-list",
    "no_annual_background": "background-list",
    "background_exceeds": "background-list",
    "no_wind_rose": "site-edit",
    "minor_but_notable_mean": "site-edit",
    "idle_group_choice": "groupchoice-list",
    "measure_skipped": "measure-list",
    "measure_early": "measure-list",
    "measure_limits_growth": "measure-list",
    "nmu_measure_unmatched": "nmumeasure-list",
    "rule_unmatched": "cutrule-list",
    "control_choice_unmatched": "controlchoice-list",
}


def result_items(site: Site, run: Run) -> Iterator[Item]:
    pks = dict(site.sources.filter(active=True).values_list("number", "pk"))
    yield from _substances(site, run)
    yield from _mouths(site, run, pks)
    yield from _notices(site, run, pks)
    yield from _norms(site, run)


def _substances(site: Site, run: Run) -> Iterator[Item]:
    directory = reverse("substances", args=[site.enterprise_id])
    emitted = [run.snapshot.substance[row.code] for row in run.norms.substances]
    confirmed, checking = by_key(confirmations_of(site.enterprise)), reverse("site-marks", args=[site.pk])
    marked = []
    for one in emitted:
        if not one.limits:
            yield Item(
                "defect", "no_limit", f"Вещество {one.code} {one.name}: нет ни ПДК, ни ОБУВ.", directory
            )
        elif one.hazard_class is None and set(one.limits) != {"guide_mg_m3"}:
            yield Item(
                "defect", "no_class", f"Вещество {one.code} {one.name}: нет класса опасности.", directory
            )
        unconfirmed = set(unconfirmed_limits(one, confirmed))
        if unconfirmed & set(one.superseded_limits):
            yield Item("defect", "superseded_limits", _superseded_text(one), f"{directory}?q={one.code}")
        elif unconfirmed:
            marked.append(one.code)
    if marked:
        text = f"Сверьте с официальным текстом нормативы {named(marked, 'вещества', 'веществ')}."
        yield Item("notice", "unchecked_limits", text, checking)


def _superseded_text(substance: Substance) -> str:
    return (
        f"Вещество {substance.code} {substance.name}: нормативы взяты из перечня до 2021 года. "
        "Подтвердите по СанПиН 1.2.3685-21 среднесуточную и среднегодовую ПДК: в справочнике нажмите "
        "«Сверить» или сохраните свои значения, указав документ."
    )


def _mouths(site: Site, run: Run, pks: dict[str, int]) -> Iterator[Item]:
    snapshot, cause = run.snapshot, "не заданы размер устья, скорость или расход"
    still = (
        about_source("defect", "no_gas", pks[one.number], one.number, cause)
        for one in run.totals.sources
        if one.number in pks
        and snapshot.source[one.number].organised
        and any(variant.computed_mouth.flow_m3_s is None for variant in one.variants)
    )
    yield from first_few(site, still)
    flags, offers = [], {}
    for flag in run.present.flags:
        if flag.kind not in SERIOUS_FLAGS or flag.source is None or flag.source not in pks:
            continue
        form = reverse("source-edit", args=[pks[flag.source]])
        flags.append(Item("notice", "flag", flag.text, form))
        if flag.kind == "supersonic" and snapshot.source[flag.source].jet == "as_given":
            text = (
                f"Источник {flag.source}: струя быстрее звука считается как задана, что занижает "
                "концентрации. Можно принять расширенное устье или задать виртуальный источник."
            )
            offers[flag.source] = Item("notice", "offer_jet", text, f"{form}#id_jet")
    yield from first_few(site, flags)
    yield from first_few(site, offers.values())


def _notices(site: Site, run: Run, pks: dict[str, int]) -> Iterator[Item]:
    notices = [one for one in run.totals.notices if one.kind not in NOTICES_TOLD_OTHERWISE]
    for kind in dict.fromkeys(one.kind for one in notices):
        level: Level = "defect" if kind in DEFECTIVE_NOTICES else "notice"
        own = (Item(level, kind, one.text, _page_of(site, one, pks)) for one in notices if one.kind == kind)
        yield from first_few(site, own)


def _page_of(site: Site, notice: Notice, pks: dict[str, int]) -> str:
    if notice.kind == "no_winter_temperature":
        return f"{reverse('site-edit', args=[site.pk])}#id_winter_temperature_c"
    if notice.source is None or notice.source not in pks:
        return reverse("source-list", args=[site.pk])
    units = Equipment.objects.filter(source=pks[notice.source])
    if notice.equipment is not None and (unit := units.filter(number=notice.equipment).first()):
        return unit.get_absolute_url()
    return reverse("source-edit", args=[pks[notice.source]])


def _norms(site: Site, run: Run) -> Iterator[Item]:
    norms, page = run.norms, reverse("site-norms", args=[site.pk])
    codes = listed(one.code for one in norms.remaining)
    if norms.verdict in ("no_plan", "plan_short"):
        cause = "нет плана снижения выбросов" if norms.verdict == "no_plan" else "плана снижения недостаточно"
        text = f"Допустимый уровень превышен ({codes}), а {cause}."
        yield Item("defect", norms.verdict, text, reverse("measure-add", args=[site.pk]))
    if norms.verdict == "year_exceeds":
        years = short_list(
            str(year) for check in norms.year_checks if check.exceedances for year in check.years
        )
        text = (
            f"Допустимый уровень превышен в отдельные годы ({years}) из-за запланированного роста выбросов."
        )
        yield Item("defect", norms.verdict, text, page)
    if norms.verdict == "unjudged":
        yield Item("defect", "unjudged", norms.summary, reverse("site-map", args=[site.pk]))
    yield from (Item("defect", "obstacle", one.text, page) for one in norms.obstacles)
    # A plant receives one kind of forecast, so one complete plan is enough.
    general, *degrees = norms.nmu
    if not (general.enough or all(check.enough for check in degrees)):
        text = f"Мероприятий при НМУ недостаточно по {named(norms.nmu_codes, 'веществу', 'веществам')}."
        yield Item("defect", "nmu_short", text, reverse("site-norms-nmu", args=[site.pk]))
    yield from _remarks(site, "norms", norms.notices, norms.warnings, "site-norms")
    # The lack of any background is a defect of its own.
    told = () if site.backgrounds.exists() else ("no_background", "no_annual_background")
    yield from _remarks(site, "dispersion", run.present.notices, run.present.warnings, "site-map", told)


def _remarks(
    site: Site, kind: str, notices: list[Notice], texts: list[str], otherwise: str, told: Sequence[str] = ()
) -> list[Item]:
    """A run of release 1.0.0 has the `texts` alone. Once it is computed again, they lead to their forms."""
    kinds = {notice.text: notice.kind for notice in notices}
    items = []
    for text in texts:
        cause = kinds.get(text, "")
        if cause in DIRECTORY_NOTICES:
            items.append(Item("notice", kind, text, reverse("substances", args=[site.enterprise_id])))
        elif cause not in told:
            items.append(Item("notice", kind, text, reverse(MENDED_AT.get(cause, otherwise), args=[site.pk])))
    return items[:MOST_OF_A_KIND]
