"""The list of a site's equipment, and who emits each substance. Neither needs a run."""

from collections import defaultdict
from collections.abc import Sequence

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.urls import reverse

from apps.common.text import short_list
from apps.documents.model import Cell, Column, Group, Row, Table, Total
from apps.inventory.hoods import Feed
from apps.inventory.models import Equipment, Site
from apps.inventory.present import PresentEmissions
from apps.inventory.views.source_table import has_words
from apps.methods.core import all_methods
from apps.web.gate import Request
from apps.web.pages import ROWS_A_PAGE, page

AMOUNT_COLUMNS = [Column("г/с", format="g_s"), Column("т/год", format="t_year")]
SUMS_NOTE = (
    "По данным на сегодня, за год инвентаризации. Г/с — в худшем из режимов, т/год — сумма. "
    "Аварийные выбросы и будущее оборудование в суммы не входят."
)


def equipment_list(request: Request, site: Site) -> HttpResponse:
    query, method = request.GET.get("q", "").strip(), request.GET.get("method", "")
    every = Equipment.objects.filter(source__site=site).order_by("source__number", "number")
    texts = list(every.values_list("pk", "method", "name", "source__number", "source__name", "group__name"))
    methods = {used: _method_title(used) for used in {row[1] for row in texts}}
    ids = [
        pk for pk, used, *rest in texts if method in ("", used) and has_words(query, [methods[used], *rest])
    ]
    shown = Paginator(ids, ROWS_A_PAGE).get_page(request.GET.get("page"))
    if "download" in request.GET:
        table = _equipment_table(PresentEmissions(site), set(ids))
    else:
        sources = set(every.filter(pk__in=shown.object_list).values_list("source", flat=True))
        table = _equipment_table(PresentEmissions(site, sources), set(shown.object_list))
    context = {
        "title": "Оборудование объекта",
        "tab": "sources",
        "page": shown,
        "query": query,
        "method": method,
        "methods": sorted(methods.items(), key=lambda item: item[1]),
    }
    return page(request, "inventory/equipment_list.html", context, {"equipment": table})


def _method_title(method: str) -> str:
    """A method may be a plug-in that has since been removed."""
    return all_methods()[method].title if method in all_methods() else method


def _equipment_table(present: PresentEmissions, ids: set[int]) -> Table:
    rows: list[Row] = []
    for number, source in sorted(present.rows.items()):
        for unit in source.equipment.all():
            if unit.pk not in ids:
                continue
            result = present.units.get((number, unit.number))
            emissions = sorted(result.emissions if result else [], key=lambda one: -(one.t_year or 0))
            masses = [one.t_year for one in emissions if one.t_year is not None]
            rows.append(
                [
                    Cell(number, href=source.get_absolute_url()),
                    Cell(unit.name, href=unit.get_absolute_url()),
                    _method_title(unit.method),
                    unit.count,
                    "; ".join(_conditions(unit, present.year)),
                    short_list([one.code for one in emissions], 5) if result else "не считается",
                    sum(masses) if masses else None,
                ]
            )
    columns = [
        Column("Источник"),
        Column("Оборудование", 4),
        Column("Методика", 4),
        Column("Единиц", format=0),
        Column("Когда работает", 3),
        Column("Вещества", 3),
        Column("Выброс, т/год", format="t_year"),
    ]
    return Table("Оборудование объекта", columns, rows)


def _conditions(unit: Equipment, year: int) -> list[str]:
    start = max(unit.first_year or 0, unit.source.first_year or 0)
    conditions = [
        "" if unit.source.active else "источник ликвидирован",
        f"с {start} года" if start > year else "",
        "" if unit.release == "regular" else f"{unit.get_release_display()} выброс",
        ", ".join(unit.modes),
        f"группа «{unit.group}»" if unit.group else "",
    ]
    return [text for text in conditions if text]


def emitters(request: Request, site: Site) -> HttpResponse:
    present, code = PresentEmissions(site), request.GET.get("code", "").strip()[:20]
    by_code: dict[str, list[Feed]] = defaultdict(list)
    for _, feeds in sorted(present.feeds.items()):
        for feed in feeds:
            for emission in feed.emissions:
                by_code[emission.code].append(feed._replace(emissions=[emission]))
    names = {one: f"{one} {present.substances[one].name}" for one in sorted(by_code)}
    if code:
        name = f"{code} {present.substances[code].name}" if code in present.substances else code
        title, table = f"Кто выбрасывает: {name}", _emitters_table(present, name, by_code.get(code, []))
    else:
        title, table = "Кто что выбрасывает", _substances_table(site, present, by_code)
    context = {
        "title": title,
        "tab": "sources",
        "code": code,
        "names": names,
        "incomplete": [present.rows[number] for number in sorted(present.incomplete)],
    }
    return page(request, "inventory/emitters.html", context, {"emitters": table})


def _substances_table(site: Site, present: PresentEmissions, by_code: dict[str, list[Feed]]) -> Table:
    url = reverse("site-emitters", args=[site.pk])
    rows: list[Row] = []
    for code, feeds in sorted(by_code.items()):
        tonnes: dict[str, float] = defaultdict(float)
        for feed in feeds:
            tonnes[feed.exit] += 0 if feed.unit.release == "accident" else feed.emissions[0].t_year or 0
        usual = {feed.exit for feed in feeds if feed.unit.release != "accident"}
        ordered = sorted(tonnes, key=lambda number: -tonnes[number])
        leaders = short_list([number if number in usual else f"{number} (авария)" for number in ordered], 5)
        name = Cell(present.substances[code].name, href=f"{url}?code={code}")
        rows.append([code, name, *_amounts(present, feeds), leaders])
    columns = [Column("Код"), Column("Вещество", 5), *AMOUNT_COLUMNS, Column("Источники, от большего", 4)]
    return Table("Вещества объекта", columns, [*_lacks(present), *rows], note=SUMS_NOTE)


def _emitters_table(present: PresentEmissions, name: str, feeds: list[Feed]) -> Table:
    """The heaviest equipment comes first, and accidents last."""
    g_s, t_year = _amounts(present, feeds)
    units = {(row.number, unit.number): unit for row in present.rows.values() for unit in row.equipment.all()}
    rows: list[Row] = []
    for feed in sorted(
        feeds, key=lambda one: (one.unit.release == "accident", -(one.emissions[0].t_year or 0))
    ):
        source, unit, [emission] = present.rows[feed.exit], units[feed.home, feed.unit.number], feed.emissions
        counted = feed.unit.release != "accident"
        hood = [f"отсос от источника {feed.home}"] if feed.part == "hood" else []
        rows.append(
            [
                Cell(f"{source.number} {source.name}".strip(), href=source.get_absolute_url()),
                Cell(unit.name, href=unit.get_absolute_url()),
                "; ".join([*hood, *_conditions(unit, present.year)]),
                emission.g_s,
                emission.t_year,
                round(100 * (emission.t_year or 0) / t_year, 1) if counted and t_year else None,
            ]
        )
    if t_year is not None:
        rows.insert(0, Total(["Весь объект", "", "", g_s, t_year]))
    columns = [Column("Источник", 4), Column("Оборудование", 4), Column("Когда работает", 3), *AMOUNT_COLUMNS]
    columns.append(Column("Доля за год, %", format=1))
    return Table(f"Кто выбрасывает {name}", columns, [*_lacks(present), *rows], note=SUMS_NOTE)


def _amounts(present: PresentEmissions, feeds: list[Feed]) -> Sequence[float | None]:
    """The rate and the mass of feeds of one substance. One that only an accident releases has neither."""
    return next(((total.g_s, total.t_year) for total in present.sums(feeds)), (None, None))


def _lacks(present: PresentEmissions) -> list[Row]:
    """It is a row of the table, so that a downloaded file says it too."""
    numbers = short_list(sorted(present.incomplete))
    return [Group(f"Суммы неполные: есть ошибки в источниках {numbers}")] if numbers else []
