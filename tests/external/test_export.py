import io
import random
from collections import defaultdict
from xml.etree import ElementTree

import openpyxl
import pytest

from apps.dispersion.model import Model
from apps.dispersion.scenario import Scenario
from apps.external.assignment import assignment_of
from apps.external.integral import assignment_xml
from apps.external.parameters import changed_parts, digests
from apps.external.workbook import assignment_workbook
from tests.external.helpers import small_result, small_site
from tests.runs.sites import entered, stack
from tests.volumes.helpers import computed, plant_result


def number(record, tag):
    text = record.findtext(f"{{*}}{tag}")
    return None if text is None else float(text)


def calculations_in(data):
    """Does what the other program would: each calculation of the XML as a plain scenario, with no choices."""
    root = ElementTree.fromstring(data)
    climate = root.find(".//{*}CLIMATE").attrib
    records = {(number(r, "IST_NN"), number(r, "IST_VN")): r for r in root.iterfind("{*}IST/{*}REC")}
    limits = [one for one in root.iterfind(".//{*}LIMIT") if one.get("averaging") == "one_time"]
    fields = {"x_m": "IST_X1", "y_m": "IST_Y1", "height_m": "IST_H", "diameter_m": "IST_D"}
    fields |= {"speed_m_s": "IST_W", "temperature_c": "IST_T"}
    for calculation in root.iterfind("{*}ECO_CV/{*}REC"):
        uses = [use for use in calculation.iterfind("{*}SELECT_USE/{*}REC") if number(use, "FUSE") == 1]
        sources = []
        for record in (records[number(use, "IST_NN"), number(use, "IST_VN")] for use in uses):
            emissions = [
                {
                    "code": e.findtext("{*}CNT_CP"),
                    "g_s": number(e, "CNT_GRS"),
                    "settling": number(e, "SETTLING"),
                }
                for e in record.iterfind("{*}CNT/{*}REC")
            ]
            values = {name: number(record, tag) for name, tag in fields.items()}
            sources.append({"number": record.findtext("{*}XCODE"), "emissions": emissions, **values})
        assert len({source["number"] for source in sources}) == len(sources)
        winter = calculation.findtext("{*}SEASON") == "winter"
        air = climate["winter_air_temperature_c" if winter else "air_temperature_c"]
        yield Scenario(
            climate={"a": climate["a"], "air_temperature_c": air, "max_wind_m_s": climate["max_wind_m_s"]},
            substances=[{"code": one.get("code"), "limit_mg_m3": one.get("limit_mg_m3")} for one in limits],
            sources=sources,
        )


def random_site(seed):
    """Modes, a season, and a group of which two run, with two of its members on one stack."""
    chance = random.Random(seed)

    def unit(own_number, **more):
        code = chance.choice(["0330", "0330", "0337"])
        return entered(own_number, "Агрегат", chance.uniform(1, 9), chance.uniform(1, 9), code, **more)

    def place():
        return {"x_m": chance.uniform(-400, 400), "y_m": chance.uniform(-400, 400)}

    sources = [
        stack("0001", unit(1, group="ГПА"), unit(2, group="ГПА"), unit(3), **place()),
        stack("0002", unit(1, group="ГПА"), height_m=15, **place()),
        stack("0003", unit(1, group="ГПА", modes=["пик"]), height_m=20, **place()),
        stack("0004", unit(1, modes=["пик"]), unit(2, modes=["база"]), season="winter", **place()),
    ]
    points = [{"name": "Дом", **place()} for _ in range(5)]
    groups = [{"name": "ГПА", "at_most": 2}]
    return small_site({"winter_temperature_c": -15}, sources=sources, points=points, equipment_groups=groups)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_the_exported_calculations_give_our_worst_case_at_every_normed_point(seed):
    result = computed(random_site(seed))
    assignment = assignment_of(result, "present")
    points = [point for point in result.present.points if point.allowed_share]
    highest = defaultdict(float)
    for scenario in calculations_in(assignment_xml(assignment)):
        for code, found in Model(scenario, 1).search([(p.x_m, p.y_m) for p in points]).items():
            for point, share in zip(points, found.share, strict=True):
                highest[point.number, code] = max(highest[point.number, code], share)
    ours = {(p.number, r.code): r.share for p in points for r in p.readings if r.averaging == "one_time"}
    assert {key: highest[key] for key in ours} == pytest.approx(ours, rel=0.005)

    typed = [unit.inputs["emissions"][0]["t_year"] for s in result.snapshot.sources for unit in s.equipment]
    exported = [rate["t_year"] for variant in assignment.variants for rate in variant["emissions"]]
    assert sum(exported) == pytest.approx(sum(typed))


def test_the_workbook_holds_modes_as_variants_with_settling_points_and_grid():
    data = assignment_workbook(assignment_of(plant_result(), "present"))
    sheets = {sheet.title: list(sheet.values)[2:] for sheet in openpyxl.load_workbook(io.BytesIO(data))}
    modes = {row[3]: row[1] for row in sheets["Источники"] if row[0] == "0001"}
    rates = {(row[0], row[1], row[3]): (row[5], row[7]) for row in sheets["Выбросы"]}
    assert rates["0001", modes["нагрузка"], "0330"] == (30, 1)
    assert rates["0001", modes["резерв"], "0330"] == (10, 1)
    # Dust that is caught at 90 % or more settles with F = 2.
    assert rates["0002", 1, "2902"] == (pytest.approx(0.1), 2)
    assert sheets["Точки"][0][:3] == (1, 0, 430)
    assert sheets["Сетка"][0] == (-430, 0, 430, 0, 860, 430)


def test_an_accident_runs_beside_the_usual_emission_of_its_source():
    assignment = assignment_of(plant_result(), "accident")
    at_stack = [one for one in assignment.variants if one["number"] == "0002"]
    assert [(one["name"], one["emissions"][0]["g_s"]) for one in at_stack] == [
        ("Труба", 8),
        ("Труба (авария)", 5),
    ]
    assert all(one["position"] in assignment.calculations[0].variants for one in at_stack)


def test_the_xml_is_in_the_sites_axes_and_has_the_background():
    site = small_site({"x_axis": "north"}, backgrounds=[{"code": "0330", "mg_m3": 0.02}])
    site["sources"][0]["x_m"] = 15
    root = ElementTree.fromstring(assignment_xml(assignment_of(computed(site), "present")))
    assert (root.findtext(".//{*}IST_X1"), root.findtext(".//{*}IST_Y1")) == ("0", "15")
    assert (root.find(".//{*}POINT").get("x"), root.find(".//{*}BACKGROUND").get("calm")) == ("430", "0.02")


@pytest.mark.parametrize(
    ("site", "changed"),
    [
        (small_site({"name": "Другое имя"}, points=[{"name": "Школа", "x_m": 0, "y_m": 430}]), []),
        (small_site(g_s=12.01), ["источники и выбросы"]),
        (small_site({"max_wind_m_s": 8}), ["климат"]),
        (small_site(backgrounds=[{"code": "0330", "mg_m3": 0.02}]), ["фон"]),
        (small_site(points=[{"name": "Дом", "x_m": 0, "y_m": 400}]), ["расчётные точки и зоны"]),
        (small_site({"grid_rows": 4}), ["расчётная сетка"]),
    ],
)
def test_only_a_change_of_what_was_exported_makes_it_stale(site, changed):
    assert changed_parts(digests(small_result(), "present"), digests(computed(site), "present")) == changed
