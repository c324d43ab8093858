"""The sections on a run's emissions, on what it was given, and on what is marked in it."""

from apps.inventory import models
from apps.runs.links import Links
from apps.runs.marked import KINDS
from apps.runs.sections.section import Filtering, RunSection
from apps.runs.tables import air, emissions, growth, inputs, mouths


def summary(links: Links, asked: Filtering) -> RunSection:
    run = links.run
    tables = {
        "exceedances": air.exceedances(links, run.summary.exceedances, "Превышения"),
        "substances": emissions.by_substance(links),
    }
    if run.norms.has_growth:
        tables["years"] = growth.year_exceedances_table(run)
    warnings = list(dict.fromkeys([*run.totals.warnings, *run.present.warnings]))
    # The study flags a missing winter temperature too, and it is said once.
    told_of_winter = any(notice.kind == "no_winter_temperature" for notice in run.totals.notices)
    flags = [flag for flag in run.present.flags if not (told_of_winter and flag.kind == "no_winter_air")]
    sources = {notice.text: notice.source for notice in run.totals.notices if notice.source}
    context = {
        "linked_warnings": [
            (text, links.source(sources[text]) if text in sources else "") for text in warnings
        ],
        "flags": flags,
        "map_url": links.map(),
        "norms_url": links.page("norms"),
    }
    title = "Результаты расчёта" if links.live else run.title
    return RunSection("summary", title, tables, warnings, context=context)


def sources(links: Links, asked: Filtering) -> RunSection:
    code = asked.choose_substance([total.code for total in links.run.totals.substances])
    table = emissions.by_source(links, code, asked.choose_source())
    return RunSection("table", table.caption, {"rows": table})


def given(links: Links, asked: Filtering) -> RunSection:
    snapshot = links.run.snapshot
    tables = {
        "site": inputs.typed_values("Объект, климат и настройки расчёта", models.Site, snapshot.site),
        "limits": inputs.limits(links),
        "backgrounds": inputs.typed_rows("Фоновые концентрации", models.Background, snapshot.backgrounds),
        "zones": inputs.typed_rows("Границы и зоны", models.Zone, snapshot.zones),
        "points": inputs.typed_rows("Контрольные точки", models.ControlPoint, snapshot.points),
        "equipment_groups": inputs.equipment_groups(links),
        "substitutes": mouths.substitutes_table(links.run, links),
        "materials": inputs.materials(links),
        "commissioning": growth.commissioning_table(links.run, links),
        "planned_rates": growth.planned_rates_table(links.run, links),
        "group_choices": inputs.typed_rows(
            "Решения о группах суммации", models.GroupChoice, snapshot.group_choices
        ),
        "control_choices": inputs.typed_rows(
            "Изменения плана-графика контроля",
            models.ControlChoice,
            snapshot.control_choices,
            with_source=True,
        ),
    }
    context = {"sources_url": links.page("results-sources")}
    return RunSection("inputs", "Исходные данные расчёта", tables, context=context)


def marks(links: Links, asked: Filtering) -> RunSection:
    kind, number = asked.choose("kind", "Пометка", {"": "все", **KINDS}), asked.choose_source()
    marked = [mark for mark in links.run.marks if kind in ("", mark.kind) and number in ("", mark.source)]
    table = inputs.marks(links, marked)
    context = {"assumptions": links.run.present.assumptions}
    return RunSection("marks", table.caption, {"rows": table}, context=context)
