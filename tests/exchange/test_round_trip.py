"""Our own table of sources reads back equal, and an edit of any of its cells is seen."""

import csv
import io
import random

import pytest

from apps.accounts import writes
from apps.documents.csv import table_csv
from apps.documents.xlsx import tables_xlsx
from apps.exchange.importing import import_table, preview_import
from apps.inventory.models import Equipment, Source, Workshop
from apps.inventory.source_download import download_table
from tests.exchange.test_importing import totals

pytestmark = pytest.mark.slow
WRITERS = {"csv": table_csv, "xlsx": lambda table: tables_xlsx([table])}
NOT_TYPED = {"id", "version", "site", "stamps"}
FIELDS = [field.name for field in Source._meta.fields if field.name not in NOT_TYPED]
TEXTS = [
    "Труба",
    "Итого",
    "нет",
    "-",
    "=1+1",
    "0301",
    "1,234",
    'Свеча "А"; №2',
    "Цех 2",
    "два  пробела",
    "x_{1}",
]
SHOPS = ["2а", "КЦ-1", "КЦ 2", "01", "1", "АБК", "1.2"]


def typed_values(chance, shops):
    """A value for every field of a source, within the model's rules."""

    def number(low, high):
        drawn = round(chance.uniform(low, high), chance.choice([0, 1, 3, 3, 7]))
        return chance.choice([low, max(drawn, low), max(drawn, low)])

    def maybe(value, blank=None):
        return chance.choice([value, value, blank])

    def text():
        return maybe(chance.choice(TEXTS), "")

    is_round, placed, long = (chance.random() < 0.7 for _ in range(3))
    x, y = chance.choice([(512_863, 2_213_324.4), (57.31842, 65.52217), (number(-900, 900), number(0, 9))])
    far = chance.choice([(0, 0), (x, y), (x + number(1, 99), y)]) if placed and long else (None, None)
    sides = (None, None) if is_round else (number(0.1, 9), number(0.1, 9))
    jet = chance.choice(["as_given", "widened", "virtual"])
    virtual = (lambda value, _=None: value) if jet == "virtual" else maybe
    return {
        "workshop": maybe(chance.choice(shops)),
        "name": text(),
        "area_number": maybe(chance.choice(["01", "2б", "-"]), ""),
        "area_name": text(),
        "active": chance.random() < 0.7,
        "first_year": maybe(chance.randint(2020, 2035)),
        "height_m": maybe(number(0, 300)),
        "diameter_m": maybe(number(0.01, 9)) if is_round else None,
        "mouth_length_m": sides[0],
        "mouth_width_m": sides[1],
        "speed_m_s": maybe(number(0, 900)),
        "flow_m3_s": maybe(number(0, 900)),
        "temperature_c": maybe(chance.choice([0, number(-50, 900)])),
        "jet": jet,
        "virtual_height_m": virtual(number(0, 900)),
        "virtual_diameter_m": virtual(number(0.1, 9)),
        "virtual_speed_m_s": virtual(number(0, 300)),
        "virtual_temperature_c": maybe(number(-50, 900)),
        "virtual_origin": virtual(chance.choice(TEXTS), ""),
        "x_m": x if placed else None,
        "y_m": y if placed else None,
        "x2_m": far[0],
        "y2_m": far[1],
        "width_m": maybe(number(0, 90)) if far not in ((None, None), (x, y)) else None,
        "season": chance.choice(["", "summer", "winter"]),
        "terrain": maybe(number(1, 4)),
        "note": maybe("\n".join(chance.sample(TEXTS, chance.randint(1, 3))), ""),
    }


def state(site):
    def value(source, name):
        found = getattr(source, name)
        return (found.number, found.name) if isinstance(found, Workshop) else found

    return [
        {
            name: pytest.approx(v, rel=1e-14) if isinstance(v := value(source, name), float) else v
            for name in FIELDS
        }
        | {"emissions": [unit.inputs["emissions"] for unit in source.equipment.all()]}
        for source in site.sources.select_related("workshop").prefetch_related("equipment")
    ]


def fill(site, chance):
    shops = [Workshop.objects.create(site=site, number=number, name=chance.choice(TEXTS)) for number in SHOPS]
    for number in chance.sample([*range(1, 20), 301, 2027, *range(6001, 6020)], 25):
        values = typed_values(chance, shops)
        assert {"number", *values} == set(FIELDS)  # a new field of a source needs a value above
        source = Source(site=site, number=f"{number:04}", **values)
        writes.validate(source, in_database=False)
        source.save()
        codes = chance.sample(["0301", "0410", "0703"], chance.randint(0, 3))
        amounts = [0, 1.234, 3.6e-9, 250]
        rows = [
            {"code": code, "g_s": chance.choice(amounts), "t_year": chance.choice(amounts)} for code in codes
        ]
        if rows:
            inputs = {"origin": "Паспорт", "emissions": rows}
            Equipment.objects.create(source=source, number=1, name="Котёл", method="entered", inputs=inputs)


@pytest.mark.parametrize("kind", WRITERS)
@pytest.mark.parametrize(("seed", "x_axis"), [(1, "east"), (2, "north"), (3, "east")])
def test_every_field_reads_back_equal(seed, x_axis, kind, site, ecologist):
    site.x_axis = x_axis
    site.save()
    fill(site, random.Random(f"{seed} {kind}"))
    before, data = state(site), WRITERS[kind](download_table(site, site.sources.all()))
    assert import_table(ecologist, site, data, "файл").lines == []
    site.sources.all().delete()
    site.workshops.all().delete()
    import_table(ecologist, site, data, "файл")
    assert state(site) == before


def edited(site, changes):
    head, first, *rest = csv.reader(
        io.StringIO(table_csv(download_table(site, site.sources.all())).decode("utf-8-sig")), delimiter=";"
    )
    assert changes.keys() <= set(head)
    output = io.StringIO()
    first = [changes.get(heading, cell) for heading, cell in zip(head, first, strict=True)]
    csv.writer(output, delimiter=";").writerows([head, first, *rest])
    return output.getvalue().encode()


def test_an_edited_cell_changes_its_field_and_a_cleared_one_clears_it(source, site, ecologist):
    headings = ["Действует", "Сезон работы", "Свой коэффициент рельефа", "Примечание"]
    for cells, expected in [
        (["нет", "только зимой", "1,5", "снесена"], (False, "winter", 1.5, "снесена")),
        (["да", "", "", ""], (True, "", None, "")),
    ]:
        import_table(ecologist, site, edited(site, dict(zip(headings, cells, strict=True))), "файл")
        assert site.sources.values_list("active", "season", "terrain", "note").get() == expected


def test_an_edited_flow_that_contradicts_the_speed_is_asked(source, site, ecologist):
    findings = preview_import(ecologist, site, edited(site, {"Расход, м³/с": "900"}), "файл").findings
    assert [question.kind for question in findings.open_questions] == ["flow"]


def test_computed_emissions_are_exported_and_are_not_added_again(boiler, site, ecologist):
    before, data = totals(site), edited(site, {})
    assert before and import_table(ecologist, site, data, "файл").lines == []
    findings = preview_import(ecologist, site, edited(site, {"Выброс, г/с": "7"}), "файл").findings
    assert [question.kind for question in findings.open_questions] == ["equipment"]
    site.sources.all().delete()
    import_table(ecologist, site, data, "файл")
    assert totals(site) == {key: pytest.approx(pair) for key, pair in before.items()}
