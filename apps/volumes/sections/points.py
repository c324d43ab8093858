"""Our own results by point: the list of points, the one-time concentrations and the means."""

from collections.abc import Iterator

from apps.dispersion.study import Study
from apps.dispersion.study.request import Averaging
from apps.dispersion.study.result import StudyPoint, Verdict
from apps.dispersion.study.territory import PLACE_LABELS
from apps.documents.model import Cell, Column, Group, Row, Table, Total, Value
from apps.geodesy.axes import PLAIN_AXES, Axes
from apps.runs import labels
from apps.volumes.sections.facts import Facts
from apps.volumes.sections.parts import centred, place, share

NOTABLE_SHARE = 0.05
ORIGINS = {"user": "задана", "outline": "на контуре", "maximum": "найденный максимум"}
CODES_ACROSS = 9


def own_share(verdict: Verdict) -> float:
    """The plant's highest share at the normed points, or at any where none is normed."""
    places = [verdict.worst] if verdict.worst else verdict.by_kind.values()
    return max((worst.own_share for worst in places), default=0)


def listed_points(study: Study) -> list[StudyPoint]:
    """The given points, and of the found maxima only those that are the worst place of a notable limit.

    Each limit has a maximum in each kind of place, and all of those would bury the given points.
    """
    notable = [one for one in study.verdicts if one.exceeded or own_share(one) >= NOTABLE_SHARE]
    worst = {one.worst.point for one in notable if one.worst and (one.exceeded or one.limit_mg_m3)}
    listed = [point for point in study.points if point.origin != "maximum" or point.number in worst]
    return listed or study.points


def point_names(facts: Facts) -> dict[int, Value]:
    """For a cell: the number of a listed point, and the coordinates of any other."""
    listed = {point.number for point in listed_points(facts.study)}
    names: dict[int, Value] = {}
    for point in facts.study.points:
        x, y = facts.site.axes.shown(round(point.x_m), round(point.y_m))
        names[point.number] = point.number if point.number in listed else f"({x}; {y})"
    return names


def points_table(study: Study, caption: str, axes: Axes = PLAIN_AXES) -> Table:
    points = listed_points(study)
    rows: list[Row] = []
    for p in points:
        where: list[Value] = [*axes.shown(p.x_m, p.y_m), PLACE_LABELS[p.kind]]
        rows.append([p.number, *where, p.allowed_share or "—", p.name, ORIGINS[p.origin]])
    columns = [
        centred("№"),
        *place("Координаты"),
        Column("Где находится", 3),
        centred("Допустимо, доли ПДК"),
        Column("Название", 3),
        Column("Как выбрана", 2),
    ]
    note = "Концентрации во всех точках приземные. Точки с прочерком не нормируются и даны для сведения."
    if len(points) < len(study.points):
        note += " Остальные найденные максимумы названы своими координатами (X; Y) там, где они нужны."
    return Table(caption, columns, rows, note=f"{note} {axes.note}".strip())


def one_time_table(facts: Facts, codes: list[str], note: str) -> Table:
    study, rows = facts.study, list[Row]()
    for code in codes:
        own = [row for point in study.points if (row := _one_time_row(facts, point, code))]
        rows += [Group(f"{facts.coded(code)}: {study.fields[code].limit_name}"), *own] if own else []
    columns = [
        centred("№ точки"),
        *(Column(("Найденный максимум", f"{axis}, м"), format=0) for axis in "XY"),
        share("Доли ПДК", "с фоном"),
        share("Доли ПДК", "в т. ч. фон"),
        Column("С фоном, мг/м³", format=6),
        Column(("Опасный ветер", "откуда, °"), format="integer"),
        Column(("Опасный ветер", "м/с"), format=2),
        centred("Наибольший вклад", "№ ист."),
        Column(("Наибольший вклад", "%"), format=1),
    ]
    return Table(
        "Максимальные разовые концентрации в расчётных точках", columns, rows, note=note, compact=True
    )


def _one_time_row(facts: Facts, point: StudyPoint, code: str) -> Row | None:
    one = point.reading(code)
    if one is None:
        return None
    where = facts.site.axes.shown(round(point.x_m), round(point.y_m))
    leader: list[Value] = (
        [one.contributions[0].source, one.contributions[0].percent] if one.contributions else []
    )
    wind = [labels.whole_degrees(one.wind_from_deg), one.wind_m_s]
    head = [point.number, *(where if point.origin == "maximum" else (None, None))]
    return [*head, one.share, one.background_share, one.mg_m3, *wind, *leader]


def means_tables(facts: Facts) -> Iterator[Table]:
    """A mean has no wind to show, so the points run down and the substances across."""
    averagings: tuple[Averaging, ...] = ("annual", "daily")
    for averaging in averagings:
        verdicts = [one for one in facts.study.verdicts if one.averaging == averaging and one.by_kind]
        for start in range(0, len(verdicts), CODES_ACROSS):
            yield _means_table(facts, averaging, verdicts[start : start + CODES_ACROSS])


def _means_table(facts: Facts, averaging: Averaging, verdicts: list[Verdict]) -> Table:
    rows: list[Row] = []
    for point in facts.study.points:
        if point.origin != "maximum":
            readings = (point.reading(one.code, averaging) for one in verdicts)
            rows.append(
                [point.number, PLACE_LABELS[point.kind], *(one.share if one else None for one in readings)]
            )
    worst = [one.worst.share if one.worst else max(w.share for w in one.by_kind.values()) for one in verdicts]
    where = "в нормируемых местах" if verdicts[0].worst else "из найденных"
    rows.append(Total([Cell(f"Наибольшая {where}", span=2), *worst]))
    columns = [
        centred("№ точки"),
        Column("Где находится", 3),
        *(share("Доли критерия с фоном", f"{one.code} {one.limit_name}") for one in verdicts),
    ]
    caption = f"{labels.AVERAGING_HEADINGS[averaging]} в расчётных точках"
    note = "; ".join(f"{one.code} — {facts.name(one.code)}" for one in verdicts)
    return Table(caption, columns, rows, note=f"{note}.", compact=True)
