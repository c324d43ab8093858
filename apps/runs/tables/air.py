"""The air in one state of a run: worst shares, points, contributions, zones of influence, the field."""

from collections.abc import Iterable
from dataclasses import replace
from typing import get_args

import numpy as np

from apps.common.numbers import exact
from apps.dispersion.labels import averaging_suffix
from apps.dispersion.study import Study
from apps.dispersion.study.points import exceeds
from apps.dispersion.study.request import Averaging
from apps.dispersion.study.result import Reading, StudyPoint, Verdict
from apps.dispersion.study.territory import PLACE_LABELS, PlaceKind
from apps.dispersion.tiles import nodes
from apps.documents.model import Cell, Column, Row, Table, Total, Value
from apps.norming.result import Exceedance
from apps.runs.air import source_number
from apps.runs.labels import AVERAGINGS, SEASONS, conclusion, name_of, state_label, titled, whole_degrees
from apps.runs.links import Links
from apps.runs.result import State
from apps.runs.running import running_numbers
from apps.runs.tables import reach
from apps.runs.tables.rows import EXCEEDED, LazyRows, place_cells, place_columns, source_cell, with_system

ESTIMATES = "Средние концентрации — упрощённые оценки, а не расчёт по полной долгопериодной модели."


def exceedances(links: Links, found: Iterable[Exceedance], caption: str, state: State = "present") -> Table:
    found = list(found)
    axes = links.run.snapshot.site.axes
    explained = any(one.explanation for one in found)  # a run of release 1.0.0 has no sentences
    rows = [
        [
            one.code,
            name_of(links.run.snapshot, one.code),
            AVERAGINGS[one.averaging],
            *place_cells(one.x_m, one.y_m, axes),
            Cell(
                one.share,
                href=links.page("results-points", EXCEEDED, state=state, limit=f"{one.code}-{one.averaging}"),
            ),
            one.allowed_share,
            *([one.explanation] if explained else []),
        ]
        for one in found
    ]
    columns = [
        Column("Код"),
        Column("Вещество или группа", 4),
        Column("Концентрация"),
        *place_columns("Худшая точка"),
        Column(("Доли ПДК", "с фоном"), format="share"),
        Column(("Доли ПДК", "допустимо")),
        *([Column("Чем вызвано", 6)] if explained else []),
    ]
    return Table(caption, columns, rows, note=axes.note)


class AirTables:
    def __init__(self, links: Links, study: Study, state: State) -> None:
        self.links, self.study, self.state, self.snapshot = links, study, state, links.run.snapshot

    def substances(self) -> Table:
        found = [v for v in self.study.verdicts if not v.estimate and v.limit_mg_m3 is not None]
        return self._worst("Наибольшие разовые концентрации", found)

    def groups(self) -> Table:
        found = [v for v in self.study.verdicts if not v.estimate and v.limit_mg_m3 is None]
        return self._worst("Группы суммации", found, "Сумма долей веществ при одном ветре, делённая на K. ")

    def means(self) -> Table:
        found = [verdict for verdict in self.study.verdicts if verdict.estimate]
        return self._worst("Средние концентрации (оценка)", found, f"{ESTIMATES} ")

    def _worst(self, caption: str, verdicts: list[Verdict], note: str = "") -> Table:
        kinds = [kind for kind in get_args(PlaceKind) if any(kind in v.by_kind for v in verdicts)]
        columns = [
            Column("Код"),
            Column("Наименование", 4),
            Column(("Критерий", "вид")),
            Column(("Критерий", "мг/м³"), format="exact"),
            *(Column(("Доли ПДК с фоном", PLACE_LABELS[kind]), format="share") for kind in kinds),
            Column("Без фона в нормируемых точках", format="share"),
            Column("Вывод"),
        ]
        rows: list[Row] = []
        for verdict in verdicts:
            factor = self.study.fields[verdict.code].factor
            worst = [verdict.by_kind.get(kind) for kind in kinds]
            # Both means can be judged against ПДКс.с., so the limit's name does not tell their rows apart.
            name = name_of(self.snapshot, verdict.code) + averaging_suffix(verdict.averaging)
            rows.append(
                [
                    verdict.code,
                    name,
                    f"K\xa0=\xa0{exact(factor)}" if factor else verdict.limit_name,
                    verdict.limit_mg_m3,
                    *(self._share(verdict, w.point, w.share, w.allowed_share) if w else None for w in worst),
                    verdict.worst.own_share if verdict.worst else None,
                    conclusion(verdict),
                ]
            )
        if "beyond" in kinds:
            note += "На прилегающей территории значение дано, только если там найден отдельный максимум. "
        if "boundary" in kinds and self.study.territory.has("sanitary"):
            note += "Граница площадки дана для сведения: нормируется воздух на границе СЗЗ и за ней."
        return Table(self._captioned(caption), columns, rows, note=note.strip())

    def _share(self, verdict: Verdict, point: int, share: float, allowed: float | None) -> Cell:
        anchor = EXCEEDED if exceeds(share, allowed) else "contributions"
        limit = f"{verdict.code}-{verdict.averaging}"
        return Cell(
            share, href=self.links.page("results-points", anchor, state=self.state, limit=limit, point=point)
        )

    def explanations(self) -> Table:
        rows = [
            [verdict.code, AVERAGINGS[verdict.averaging], verdict.explanation]
            for verdict in self.study.exceedances
            if verdict.explanation
        ]
        columns = [Column("Код"), Column("Концентрация"), Column("Чем вызвано", 8)]
        return Table(self._captioned("Причины превышений"), columns, rows)

    def unjudged(self) -> Table:
        rows = [[one.code, one.name, one.reason] for one in self.study.unjudged]
        if not self.study.group_rulings:  # otherwise their own table says it
            rows += [[g.code, name_of(self.snapshot, g.code), g.reason] for g in self.study.skipped_groups]
        return Table(
            "Что не оценивалось", [Column("Код"), Column("Наименование", 3), Column("Причина", 4)], rows
        )

    def background(self) -> Table:
        rows = [
            [
                code,
                name_of(self.snapshot, code),
                *(getattr(used.one_time, side) for side in ("calm", "north", "east", "south", "west")),
                used.annual_mg_m3 or None,
                used.own_share_removed,
            ]
            for code, used in self.study.background.items()
            if used.annual_mg_m3 or any(value for _, value in used.one_time)
        ]
        winds = ["штиль", "северный", "восточный", "южный", "западный"]
        columns = [
            Column("Код"),
            Column("Вещество", 4),
            *(Column(("Фон при ветре, мг/м³", wind)) for wind in winds),
            Column("Среднегодовой, мг/м³"),
            Column("Вклад объекта исключён"),
        ]
        return Table("Фон, принятый в расчёте", columns, rows)

    def readings(self, code: str, averaging: Averaging) -> list[tuple[StudyPoint, Reading]]:
        return [(point, found) for point in self.study.points if (found := point.reading(code, averaging))]

    def points(self, verdict: Verdict) -> Table:
        readings = self.readings(verdict.code, verdict.averaging)
        has_wind = any(reading.wind_m_s is not None for _, reading in readings)
        has_cases = has_wind and (bool(self.study.modes) or len(self.study.seasons) > 1)
        has_running = any(reading.running for _, reading in readings)

        def row(item: tuple[StudyPoint, Reading]) -> Row:
            point, reading = item
            wind: list[Value] = [whole_degrees(reading.wind_from_deg), reading.wind_m_s]
            case = ", ".join(filter(None, [reading.mode, SEASONS.get(reading.season or "")]))
            leader = reading.contributions[0] if reading.contributions else None
            return [
                point.number,
                point_title(point),
                *place_cells(point.x_m, point.y_m, self.study.axes),
                self._share(verdict, point.number, reading.share, point.allowed_share),
                reading.background_share or None,
                reading.own_share,
                point.allowed_share or Cell("—", align="right"),
                reading.mg_m3,
                *(wind if has_wind else []),
                *([case] if has_cases else []),
                source_cell(self.links, leader.source, verdict.code) if leader else None,
                leader.percent if leader else None,
                *([running_numbers(reading)] if has_running else []),
            ]

        shares = f"Доли {verdict.limit_name}" if verdict.limit_mg_m3 else "Доли ПДК"
        wind = [
            Column(("Опасный ветер", "откуда,\xa0°"), format=0),
            Column(("Опасный ветер", "м/с"), format=2),
        ]
        columns = [
            Column("№"),
            Column("Точка", 4),
            *place_columns(),
            *(Column((shares, head), format="share") for head in ("с фоном", "в т. ч. фон", "без фона")),
            Column((shares, "допустимо")),
            Column("С фоном, мг/м³"),
            *(wind if has_wind else []),
            *([Column("Режим, сезон")] if has_cases else []),
            Column(("Наибольший вклад", "источник")),
            Column(("Наибольший вклад", "%"), format=1),
            *([Column("Из групп работают", 2)] if has_running else []),
        ]
        note = ESTIMATES if verdict.estimate else "Значение без фона найдено при своём опасном ветре."
        note += " Точка с прочерком в графе «допустимо» не нормируется."
        if has_running:
            note += " Из групп названо оборудование, чей выброс доходит до точки: «источник/оборудование»."
        note = with_system(note, self.study.axes)
        caption = f"Концентрации в расчётных точках: {self.limit_title(verdict)}"
        return Table(self._captioned(caption), columns, LazyRows(readings, row), note=note)

    def contributions(self, verdict: Verdict, point: StudyPoint, reading: Reading) -> Table:
        rows: list[Row] = [
            [
                source_cell(self.links, one.source, verdict.code),
                self.snapshot.source[source_number(one.source)].name,
                one.share,
                one.percent,
            ]
            for one in reading.contributions
        ]
        if reading.rest_sources:
            rest = Cell(f"Остальные источники: {reading.rest_sources}", span=2)
            rows.append([rest, reading.rest_share, reading.rest_percent])
        rows += [
            [Cell("Фон", span=2), reading.background_share],
            Total([Cell("Всего", span=2), reading.share]),
        ]
        columns = [
            Column("Источник"),
            Column("Наименование", 4),
            Column("Доли ПДК", format="share"),
            Column("% вклада объекта", format=1),
        ]
        return Table(
            self._captioned(f"Вклады в точке {point.number}: {self.limit_title(verdict)}"), columns, rows
        )

    def members(self, point: StudyPoint, reading: Reading) -> Table:
        """What each substance adds to a summation group's share."""
        rows: list[Row] = [
            [member.code, name_of(self.snapshot, member.code), member.share, member.background_share]
            for member in reading.members
        ]
        if rows:
            rows.append(Total([Cell("Всего", span=2), reading.share, reading.background_share]))
        shares = [Column(("Доли ПДК", head), format="share") for head in ("с фоном", "в т. ч. фон")]
        caption = self._captioned(f"Вещества группы {reading.code} в точке {point.number}")
        return Table(caption, [Column("Код"), Column("Вещество", 4), *shares], rows)

    def influence(self) -> Table:
        return self._of_state(reach.influence_table(self.snapshot, self.study))

    def peaks(self, code: str, number: str) -> Table:
        return self._of_state(reach.peaks_table(self.study, self.links, code, number))

    def sanitary_correction(self) -> Table:
        return self._of_state(reach.rose_table(self.study))

    def field(self, code: str, normed_only: bool) -> Table:
        """The nodes of the grid, the highest share first."""
        field, verdict = self.study.field(code), self.study.verdict(code, self.study.field(code).averaging)
        limit = verdict.limit_mg_m3 if verdict else None
        xy = nodes(self.study.grid)
        shares, own = self.study.shares(code).ravel(), self.study.shares(code, background=False).ravel()
        allowed = self.study.territory.allowed_share(xy)
        order = np.argsort(-shares, kind="stable")

        def row(node: int) -> Row:
            values = [shares[node], own[node], *([shares[node] * limit] if limit else [])]
            # A stored field is true to four digits.
            rounded = [float(f"{value:.4g}") for value in values]
            bound = (
                float(allowed[node])
                if np.isfinite(allowed[node])
                else Cell("вне нормируемых зон", align="right")
            )
            return [*self.study.axes.shown(*xy[node].round(3).tolist()), *rounded[:2], bound, *rounded[2:]]

        columns = [
            Column("X, м", format="exact"),
            Column("Y, м", format="exact"),
            *(Column((f"Доли {field.limit_name}", head)) for head in ("с фоном", "без фона", "допустимо")),
            *([Column("С фоном, мг/м³")] if limit else []),
        ]
        shown = order[np.isfinite(allowed[order])] if normed_only else order
        caption = f"Поле концентраций: {titled(self.snapshot, code)}, {AVERAGINGS[field.averaging]}"
        return Table(
            self._captioned(caption), columns, LazyRows(shown.tolist(), row), note=self.study.axes.note
        )

    def limit_title(self, verdict: Verdict) -> str:
        return f"{titled(self.snapshot, verdict.code)}, {AVERAGINGS[verdict.averaging]}"

    def _of_state(self, table: Table) -> Table:
        return replace(table, caption=self._captioned(table.caption))

    def _captioned(self, caption: str) -> str:
        """A downloaded table must say which state it is of."""
        return f"{caption} ({state_label(self.links.run, self.state)})"


def point_title(point: StudyPoint) -> str:
    place = PLACE_LABELS[point.kind]
    return point.name if place in point.name else ", ".join(filter(None, [point.name, place]))
