"""The pages of a run's norms."""

from django.http import HttpResponse

from apps.norming.choices import FORECASTS
from apps.runs.tables import air, control, norms, plan
from apps.runs.views.frame import Frame


def for_site(frame: Frame) -> HttpResponse:
    found, links = frame.run.norms, frame.links
    caption = f"Превышения, которые остаются в {found.years[-1]} году"
    tables = {
        "norms": norms.for_site(links),
        "remaining": air.exceedances(
            links, found.remaining, caption, "planned" if found.planned else "present"
        ),
    }
    return frame.show(
        "norms",
        f"Нормативы выбросов на {found.years[0]}–{found.years[-1]} годы",
        tables,
        norms=found,
        warnings=found.warnings,
        unchecked=_unchecked(frame, "normed", "means"),
        left_out=[row.code for row in found.substances if not row.normed],
        cuts_url=links.page("norms-cuts"),
        list_url=links.page("norms-substances"),
    )


def by_source(frame: Frame) -> HttpResponse:
    table = norms.by_source(frame.links, frame.choose_substance(_normed(frame)), frame.choose_source())
    return frame.show("norms_by_source", table.caption, {"norms": table})


def cuts(frame: Frame) -> HttpResponse:
    found, links = frame.run.norms, frame.links
    # What a plan still lacks comes first: the ПДВ are taken from it.
    offered = {
        "planned": ("после мероприятий плана", found.further_advice),
        "present": ("от существующего положения", found.advice),
    }
    state = frame.choose(
        "state", "Считать", {key: label for key, (label, advice) in offered.items() if advice}
    )
    if not state:
        return frame.show("cuts", "Снижение выбросов", {}, norms=found)
    label, advice = offered[state]
    assert advice
    tables = {
        "kept": plan.kept(links, advice),
        "cuts": plan.cuts(links, advice),
        "heights": plan.heights(links, advice),
    }
    return frame.show(
        "cuts",
        f"Снижение выбросов {label}",
        tables,
        norms=found,
        advice=advice,
        kept={"optimal": 100 * advice.optimal_kept, "equal": 100 * advice.equal_kept},
        sets_norms=state == "planned" or not found.planned,
    )


def measures(frame: Frame) -> HttpResponse:
    found, links = frame.run.norms, frame.links
    return frame.show(
        "plan",
        "До и после мероприятий",
        {"measures": plan.measures(links), "comparison": plan.comparison(links)},
        unchecked=_unchecked(frame, "measures", "means"),
        map_url=links.map(compare=1) if found.final else "",
    )


def substances(frame: Frame) -> HttpResponse:
    table = norms.normed_list(frame.links)
    category = frame.run.snapshot.site.category
    return frame.show(
        "normed", table.caption, {"rows": table}, category=category, unchecked=_unchecked(frame, "normed")
    )


def schedule(frame: Frame) -> HttpResponse:
    table = control.schedule(frame.links, frame.choose_substance(_normed(frame)), frame.choose_source())
    return frame.show("table", table.caption, {"rows": table}, unchecked=_unchecked(frame, "control"))


def nmu(frame: Frame) -> HttpResponse:
    checks = {check.forecast: check for check in frame.run.norms.nmu}
    context = {"codes": frame.run.norms.nmu_codes, "unchecked": _unchecked(frame, "nmu")}
    tables = {"forecasts": control.nmu_forecasts(frame.links)}
    if checks:
        short = next((forecast for forecast, check in checks.items() if not check.enough), "")
        forecast = frame.choose("forecast", "Прогноз", {key: FORECASTS[key] for key in checks}, short)
        tables["effects"] = control.nmu_effects(frame.links, checks[forecast])
        tables["measures"] = control.nmu_measures(frame.links, checks[forecast])
    return frame.show("nmu", "Мероприятия при неблагоприятных метеоусловиях", tables, **context)


def _normed(frame: Frame) -> list[str]:
    return [row.code for row in frame.run.norms.substances if row.normed]


def _unchecked(frame: Frame, *topics: str) -> list[str]:
    return [rule.text for rule in frame.run.norms.unchecked if rule.topic in topics]
