"""The sections on a run's norms."""

from apps.norming.choices import FORECASTS
from apps.runs.labels import STRATEGIES, state_label
from apps.runs.links import Links
from apps.runs.result import has_norms
from apps.runs.sections.section import Filtering, RunSection
from apps.runs.tables import air, control, growth, norms, plan, reduction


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
        "years_url": links.page("norms-years"),
        "nothing": _nothing_normed(links),
    }
    title = f"Нормативы выбросов на {result.years[0]}–{result.years[-1]} годы"
    return RunSection("norms", title, tables, result.warnings, _unchecked(links, "normed", "means"), context)


def by_source(links: Links, asked: Filtering) -> RunSection:
    table = norms.by_source(links, asked.choose_substance(_normed(links)), asked.choose_source())
    nothing = _nothing_normed(links) or "Нормируемых выбросов по этим условиям нет."
    return RunSection("norms_by_source", table.caption, {"norms": table}, context={"nothing": nothing})


def years(links: Links, asked: Filtering) -> RunSection:
    run = links.run
    tables = {
        "commissioning": growth.commissioning_table(run, links),
        "planned": growth.planned_rates_table(run, links),
        "exceedances": growth.year_exceedances_table(run),
        "checks": growth.year_checks_table(run, links),
    }
    if run.norms.year_checks:
        no_checks = "Воздух не оценён: нет нормируемых точек или веществ с ПДК."
    else:
        no_checks = "В этом расчёте проверка по годам не сохранена: он выполнен до обновления программы."
    context = {
        "has_growth": run.norms.has_growth,
        "no_checks": no_checks,
        "norms_url": links.page("norms-sources"),
    }
    return RunSection("years", "Рост выбросов и проверка по годам", tables, context=context)


def cuts(links: Links, asked: Filtering) -> RunSection:
    result = links.run.norms
    last_state = state_label(links.run, "planned") if result.has_growth else "после мероприятий плана"
    # What a plan still lacks comes first: the ПДВ are taken from it.
    offered = {
        "planned": (last_state, result.further_advice),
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
        "has_norms": has_norms(result),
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
    context = {"nothing": _nothing_normed(links) or "По этим условиям ничего не найдено."}
    unchecked = _unchecked(links, "control")
    return RunSection("control", table.caption, {"rows": table}, unchecked=unchecked, context=context)


def nmu(links: Links, asked: Filtering) -> RunSection:
    checks = {check.forecast: check for check in links.run.norms.nmu}
    tables = {"forecasts": control.nmu_forecasts(links)}
    if checks:
        short = next((forecast for forecast, check in checks.items() if not check.enough), "")
        forecast = asked.choose("forecast", "Прогноз", {key: FORECASTS[key] for key in checks}, short)
        tables["effects"] = control.nmu_effects(links, checks[forecast])
        tables["measures"] = control.nmu_measures(links, checks[forecast])
    groups = [
        effect.code for check in checks.values() for effect in check.effects if effect.group and effect.needed
    ]
    context = {
        "codes": links.run.norms.nmu_codes,
        "groups": sorted(set(groups)),
        "groups_checked": bool(links.run.norms.year_checks),  # release 1.0.0 made neither check
    }
    return RunSection(
        "nmu",
        "Мероприятия при неблагоприятных метеоусловиях",
        tables,
        unchecked=_unchecked(links, "nmu"),
        context=context,
    )


def _nothing_normed(links: Links) -> str:
    """Why the tables of norms are empty, or nothing if they are not."""
    if has_norms(links.run.norms) or not links.run.norms.substances:
        return ""
    return (
        f"У этого объекта {links.run.snapshot.site.category} категории нормируемых веществ нет, поэтому "
        "нормативы и план-график контроля не составляются."
    )


def _normed(links: Links) -> list[str]:
    return [row.code for row in links.run.norms.substances if row.normed]


def _unchecked(links: Links, *topics: str) -> list[str]:
    return [rule.text for rule in links.run.norms.unchecked if rule.topic in topics]
