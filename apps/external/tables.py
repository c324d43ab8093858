"""The tables of an external run, for the pages and the volume."""

from collections.abc import Iterable
from typing import get_args

from apps.dispersion.study.territory import PLACE_LABELS, PlaceKind
from apps.documents.model import Cell, Column, Group, Row, Table, Value
from apps.external.comparing import NOTABLE_DIFFERENCE, CheckedLimit, ExternalCheck, PairedReading
from apps.external.workbook import AVERAGING_NAMES
from apps.runs.labels import OVER_LIMIT, WITHIN_LIMIT, short_names, whole_degrees
from apps.runs.result import Readable
from apps.runs.tables.rows import CODE_COLUMN

DIFFERS = "более 5\xa0%"
DIFFERENCE_NOTE = (
    "Расхождение — отличие «Предела» от внешнего расчёта в процентах от последнего. Оно не отмечается, если "
    "объясняется округлением в отчёте. Из нескольких вариантов расчёта в точке взят наибольший."
)


def conclusion_of(limit: CheckedLimit) -> str:
    if limit.exceeded:
        return OVER_LIMIT
    if limit.missing:
        return "не во всех точках" if limit.pairs else "не рассчитано"
    return WITHIN_LIMIT if limit.worst else "не оценено"


def limits_table(run: Readable, check: ExternalCheck, caption: str) -> Table:
    """The highest external share of each limit in each kind of place."""
    names, present = short_names(run.snapshot), {pair.kind for pair in check.pairs}
    kinds = [kind for kind in get_args(PlaceKind) if kind in present]
    rows: list[Row] = []
    for averaging, label in AVERAGING_NAMES.items():
        limits = [limit for limit in check.limits if limit.averaging == averaging and limit.pairs]
        rows += [Group(f"Концентрация {label}")] if limits else []
        for limit in limits:
            shares = [[pair.theirs.share for pair in limit.pairs if pair.kind == kind] for kind in kinds]
            highest = [max(own) if own else Cell("—", align="center") for own in shares]
            differing = sum(pair.differs for pair in limit.pairs)
            rows.append([limit.code, names.get(limit.code), *highest, differing, conclusion_of(limit)])
    columns = [
        CODE_COLUMN,
        Column("Вещество или группа", 4),
        *(Column(("Концентрация, доли ПДК", PLACE_LABELS[kind]), format="share") for kind in kinds),
        Column(f"Расхождений {DIFFERS}", format="integer", align="center"),
        Column("Вывод", 1.5, align="center"),
    ]
    return Table(caption, columns, rows, note="Вывод сделан по нормируемым точкам.")


def pairs_table(
    run: Readable, limits: Iterable[tuple[CheckedLimit, list[PairedReading]]], caption: str
) -> Table:
    names, axes = short_names(run.snapshot), run.snapshot.site.axes
    rows: list[Row] = []
    for limit, pairs in limits:
        if pairs:
            name = f"{limit.code} {names.get(limit.code, '')}".strip()
            rows.append(Group(f"{name}: {AVERAGING_NAMES[limit.averaging]}"))
        for pair in pairs:
            theirs = pair.theirs
            place: list[Value] = [*axes.shown(round(theirs.x_m), round(theirs.y_m))]
            wind = [whole_degrees(theirs.wind_from_deg), theirs.wind_m_s]
            percent = None if pair.difference is None else round(100 * pair.difference, 1) + 0.0
            head = [pair.point.number if pair.point else "—", *place, pair.allowed_share or "—"]
            rows.append(
                [*head, theirs.share, theirs.background_share, *wind, pair.ours, percent, _flags(pair)]
            )
    columns = [
        Column("№ точки", 0.5, align="center"),
        *(Column(f"{axis}, м", format=0) for axis in "XY"),
        Column("Допустимо, доли ПДК", align="center"),
        Column(("Внешний расчёт", "доли ПДК"), format="share"),
        Column(("Внешний расчёт", "в т. ч. фон"), format="share"),
        Column(("Внешний расчёт", "ветер,\xa0°"), format="integer"),
        Column(("Внешний расчёт", "м/с"), format=2),
        Column(("«Предел»", "доли ПДК"), format="share"),
        Column(("«Предел»", "расхождение,\xa0%"), format=1),
        Column("Отметка", 2),
    ]
    return Table(caption, columns, rows, note=f"{DIFFERENCE_NOTE} {axes.note}".strip(), compact=True)


def _flags(pair: PairedReading) -> str:
    flags = {OVER_LIMIT: pair.exceeded, DIFFERS: pair.differs, "без фона": pair.lacks_background}
    flags["округление"] = not pair.differs and abs(pair.difference or 0) > NOTABLE_DIFFERENCE
    return ", ".join(word for word, is_set in flags.items() if is_set)
