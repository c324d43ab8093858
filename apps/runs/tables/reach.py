"""How far the sources reach: zones of influence, the wind rose's correction and each source's own peak.

The pages and the volume print the same tables. The volume passes no links.
"""

from collections.abc import Callable

from apps.dispersion.study import Study
from apps.dispersion.study.result import SourcePeak
from apps.documents.model import Cell, Column, Row, Table
from apps.inventory.records import Snapshot
from apps.runs.air import source_number
from apps.runs.labels import SEASONS, short_names
from apps.runs.links import Links
from apps.runs.tables.rows import CODE_COLUMN, LazyRows, place_cells, source_cell, with_system


def influence_table(snapshot: Snapshot, study: Study) -> Table:
    names = short_names(snapshot)
    rows = [
        [
            zone.code,
            names[zone.code],
            round(zone.ten_xm_m),
            Cell("не достигается", align="right") if zone.isoline_m is None else round(zone.isoline_m),
            Cell("более 100 км", align="right") if zone.beyond_scope else round(zone.radius_m),
        ]
        for zone in study.influence
    ]
    heads = ["По 10·X_{м}, м", "По изолинии 0,05 ПДК, м", "Радиус зоны, м"]
    columns = [CODE_COLUMN, Column("Наименование", 4), *(Column(head, format=0) for head in heads)]
    return Table("Зоны влияния", columns, rows, note=f"Без фона. {_measured_from(study)}")


def rose_table(study: Study) -> Table:
    rows = [
        [
            side.rhumb,
            side.wind_from,
            side.percent,
            side.ratio,
            side.code or "—",
            side.base_m,
            side.corrected_m,
            side.sanitary_m,
            side.enough,
        ]
        for side in study.sanitary_correction
    ]
    columns = [
        Column("Сторона"),
        Column("Ветер"),
        Column("P, %"),
        Column("P/P_{0}", format=2),
        Column("Определяет"),
        *(Column(head, format=0) for head in ["L_{0}, м", "l, м", "До границы СЗЗ, м"]),
        Column("СЗЗ достаточна"),
    ]
    return Table("Уточнение СЗЗ по розе ветров", columns, rows, note=_measured_from(study))


def peaks_table(
    study: Study,
    links: Links | None = None,
    code: str = "",
    number: str = "",
    modes_text: Callable[[list[str]], str] = ", ".join,
) -> Table:
    """`code` and `number` narrow it to a substance and a source. `modes_text` names a source's modes."""

    def row(peak: SourcePeak) -> Row:
        season = SEASONS[peak.season]
        return [
            source_cell(links, peak.source, peak.code),
            peak.code,
            f"{modes_text(peak.modes)}, {season}" if peak.modes else season,
            peak.g_s,
            peak.settling,
            peak.cm_mg_m3,
            peak.cm_share,
            peak.xm_m,
            peak.um_m_s,
            peak.influence_m,
        ]

    peaks = [
        peak for peak in study.peaks if code in ("", peak.code) and number in ("", source_number(peak.source))
    ]
    columns = [
        Column("Источник"),
        Column("Вещество"),
        Column("Режим, сезон", 2),
        Column("Выброс, г/с", format="g_s"),
        Column("F", 0.5),
        Column(("C_{м}", "мг/м³")),
        Column(("C_{м}", "доли ПДК"), format="share"),
        Column("X_{м}, м", format=1),
        Column("U_{м}, м/с", format=2),
        Column("Зона влияния, м", format=0),
    ]
    note = (
        "Cм — наибольшая концентрация от одного источника, Xм — расстояние до неё, "
        "Uм — опасная скорость ветра, F — коэффициент оседания."
    )
    return Table("Максимумы от отдельных источников", columns, LazyRows(peaks, row), note=note, compact=True)


def _measured_from(study: Study) -> str:
    x, y = place_cells(*study.centre, study.axes)
    return with_system(f"Расстояния даны от центра источников: X = {x} м, Y = {y} м.", study.axes)
