"""The sections on a run's norms."""

from apps.norming.choices import FORECASTS
from apps.runs.labels import STRATEGIES
from apps.runs.links import Links
from apps.runs.sections.section import Filtering, RunSection
from apps.runs.tables import air, control, norms, plan, reduction


def for_site(links: Links, asked: Filtering) -> RunSection:
    result = links.run.norms
    caption = f"Превышения, которые остаются в {result.years[-1]} году"
    tables = {
        "norms": norms.for_site(links),
        "remaining": air.exceedances(
            links, result.remaining, caption, "planned" if result.planned else "present"
        ),
    }
    context = {
        "norms": result,
        "left_out": [row.code for row in result.substances if not row.normed],
        "cuts_url": links.page("norms-cuts"),
        "list_url": links.page("norms-substances"),
    }
    title = f"Нормативы выбросов на {result.years[0]}–{result.years[-1]} годы"
    return RunSection("norms", title, tables, result.warnings, _unchecked(links, "normed", "means"), context)


def by_source(links: Links, asked: Filtering) -> RunSection:
    table = norms.by_source(links, asked.choose_substance(_normed(links)), asked.choose_source())
    return RunSection("norms_by_source", table.caption, {"norms": table})


def cuts(links: Links, asked: Filtering) -> RunSection:
    result = links.run.norms
    # What a plan still lacks comes first: the ПДВ are taken from it.
    offered = {
        "planned": ("после мероприятий плана", result.further_advice),
        "present": ("от существующего положения", result.advice),
    }
    options = {key: label for key, (label, advice) in offered.items() if advice}
    state = asked.choose("state", "Считать", options)
    if not state:
        return RunSection("cuts", "Снижение выбросов", context={"norms": result})
    label, advice = offered[state]
    assert advice
    tables = {
        "kept": plan.kept(links, advice),
        "cuts": plan.cuts(links, advice),
        "heights": plan.heights(links, advice),
    }
    context = {
        "norms": result,
        "advice": advice,
        "kept": reduction.kept_sentence(advice),
        "strategy": STRATEGIES[result.strategy].lower(),
        "sets_norms": state == "planned" or not result.planned,
    }
    return RunSection("cuts", f"Снижение выбросов {label}", tables, context=context)


def measures(links: Links, asked: Filtering) -> RunSection:
    return RunSection(
        "plan",
        "До и после мероприятий",
        {"measures": plan.measures(links), "comparison": plan.comparison(links)},
        unchecked=_unchecked(links, "measures", "means"),
        context={"map_url": links.map(compare=1) if links.run.norms.final else ""},
    )


def substances(links: Links, asked: Filtering) -> RunSection:
    table = norms.normed_list(links)
    return RunSection(
        "normed",
        table.caption,
        {"rows": table},
        unchecked=_unchecked(links, "normed"),
        context={"category": links.run.snapshot.site.category},
    )


def schedule(links: Links, asked: Filtering) -> RunSection:
    table = control.schedule(links, asked.choose_substance(_normed(links)), asked.choose_source())
    return RunSection("table", table.caption, {"rows": table}, unchecked=_unchecked(links, "control"))


def nmu(links: Links, asked: Filtering) -> RunSection:
    checks = {check.forecast: check for check in links.run.norms.nmu}
    tables = {"forecasts": control.nmu_forecasts(links)}
    if checks:
        short = next((forecast for forecast, check in checks.items() if not check.enough), "")
        forecast = asked.choose("forecast", "Прогноз", {key: FORECASTS[key] for key in checks}, short)
        tables["effects"] = control.nmu_effects(links, checks[forecast])
        tables["measures"] = control.nmu_measures(links, checks[forecast])
    return RunSection(
        "nmu",
        "Мероприятия при неблагоприятных метеоусловиях",
        tables,
        unchecked=_unchecked(links, "nmu"),
        context={"codes": links.run.norms.nmu_codes},
    )


def _normed(links: Links) -> list[str]:
    return [row.code for row in links.run.norms.substances if row.normed]


def _unchecked(links: Links, *topics: str) -> list[str]:
    return [rule.text for rule in links.run.norms.unchecked if rule.topic in topics]
