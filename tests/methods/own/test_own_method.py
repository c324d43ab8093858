"""An enterprise's own method. The definition is made up, and the expected figures are worked out apart."""

import json
import re

import pytest
from pytest import approx

from apps.common.errors import InputError
from apps.methods.core import Context, get_method
from apps.methods.core.paths import typed_fields
from config.cli import run
from tests.methods.helpers import ROOT, emissions, sheet_of

AREA = {"symbol": "S", "label": "Площадь", "unit": "м²", "most": 1000}
WIND = {"symbol": "u_ср", "label": "Ветер", "unit": "м/с", "default": 3, "quarter": "state"}
HOURS = {"symbol": "T", "label": "Время работы за год", "unit": "ч/год", "quarter": "sum"}
SEWAGE = {
    "document": "СТО 1-2026",
    "clause": "п. 4",
    "quantities": [AREA, WIND, HOURS],
    "steps": [{"symbol": "K", "label": "Поправка на ветер", "formula": "1 + 0,1 * u_ср"}],
    "factors": [{"code": "0303", "factor": 0.002}, {"code": 333, "factor": "1e-4"}],
    "g_s_formula": "k * S * K",
    "t_year_formula": "М * T * 3600 / 10^6",
}


def sewage(values=(), share=1, **changes):
    context = Context(year_share=share, materials={"method": {"КОС": {**SEWAGE, **changes}}})
    return sheet_of("own", {"definition": "КОС", "S": 100, "T": 1000, **dict(values)}, context)


def test_it_prints_like_any_method_and_names_its_document():
    sheet = sewage()
    assert emissions(sheet) == {"0303": approx((0.26, 0.936)), "0333": approx((0.013, 0.0468))}
    assert (sheet.title, sheet.document) == ("Методика предприятия «КОС»", "СТО 1-2026")
    assert (sheet.hours_year, sheet.warnings) == (1000, [])
    correction, _, rate, mass = sheet.steps[:4]
    assert (correction.formula, correction.substituted) == ("1 + 0,1 · u_{ср}", "1 + 0,1 · 3")
    assert (rate.formula, rate.substituted, rate.clause) == ("k · S · K", "0,002 · 100 · 1,3", "п. 4")
    assert (mass.substituted, mass.uses) == ("0,26 · 1000 · 3600 / 10^{6}", ["step:2", "input:T"])
    assert [line.path for line in sheet.inputs] == ["definition.document", "S", "u_ср", "T"]


def test_its_inputs_are_described_by_the_definition_or_else_by_their_symbols():
    typed, method = {"definition": "КОС", "S": 100, "T": 1000}, get_method("own")
    defined = typed_fields(method.inputs_for(typed, {"method": {"КОС": SEWAGE}}), typed)
    assert [(spec.label, spec.quarter, spec.most) for _, spec, _ in defined][1:] == [
        ("Площадь", "", 1000),
        ("Ветер", "state", 1e12),
        ("Время работы за год", "sum", 8784),
    ]
    bare = typed_fields(method.inputs_for(typed), typed)
    assert [(spec.label, value) for _, spec, value in bare][1:] == [("S", 100), ("T", 1000)]


@pytest.mark.parametrize("formula", ["M * T / 250", "M * 4", "M * T / 500 + M * 2 * доля_года"])
def test_four_quarters_give_the_year(formula):
    assert emissions(sewage(t_year_formula=formula))["0303"][1] == approx(1.04)
    assert emissions(sewage({"T": 250}, 0.25, t_year_formula=formula))["0303"][1] == approx(0.26)


def test_a_second_factor():
    factors = [{"code": "0303", "factor": 2, "second_factor": 1}]
    sheet = sewage(second_symbol="C", factors=factors, t_year_formula="C * T / 100")
    assert emissions(sheet) == {"0303": approx((260, 10))}


def test_a_formula_that_fails_for_one_substance_leaves_the_others():
    sheet = sewage(g_s_formula="(k - 0,001) * S * K")
    assert emissions(sheet) == {"0303": approx((0.13, 0.468))}
    assert [(one.code, "отрицательный" in one.cause) for one in sheet.missing] == [("0333", True)]


def test_an_unused_quantity_is_warned_of():
    assert sewage(g_s_formula="k * K").warnings == ["Величина S не входит ни в одну формулу методики."]


def area(**changes):
    return {"quantities": [{**AREA, **changes}, WIND, HOURS]}


@pytest.mark.parametrize(
    ("changes", "place", "words"),
    [
        ({"values": {"S": 1001}}, "S", "от 0 до 1000 м²"),
        ({"values": {"S": None}}, "S", "обязательное"),
        ({"values": {"F": 1}}, "F", "неизвестное поле"),
        ({"values": {"definition": "КОЗ"}}, "definition", "нет методики «КОЗ»"),
        ({"values": {"definition": 5}}, "definition", "нужен объект"),
        ({"g_s_formula": "k * S * K / (u_ср - 3)"}, "", "позиция 11"),
        ({"g_s_formula": "k * S * K * 1e20"}, "", "невозможно большой"),
        ({"g_s_formula": "k * u_сp2"}, "definition.g_s_formula", "позиция 5: неизвестное обозначение"),
        ({"g_s_formula": "M * 2"}, "definition.g_s_formula", "неизвестное обозначение «M»"),
        ({"t_year_formula": "M * T + 1"}, "definition.t_year_formula", "не сложатся в год"),
        ({"t_year_formula": "M * T * T"}, "definition.t_year_formula", "не сложатся в год"),
        (area(symbol="Т"), "definition.quantities.2.symbol", "уже есть"),
        (area(symbol="М"), "definition.quantities.0.symbol", "выброс в г/с"),
        (area(symbol="a.b"), "definition.quantities.0.symbol", "нужны буква"),
        (area(symbol="review"), "definition.quantities.0.symbol", "занято"),
        (area(symbol="exp"), "definition.quantities.0.symbol", "занято"),
        (area(default=2000), "definition.quantities.0.default", "от 0 до 1000"),
        (area(least=5, quarter="sum"), "definition.quantities.0.least", "нижняя граница — 0"),
        ({"factors": [{"code": 303, "factor": 1}] * 2}, "definition.factors.1.code", "уже есть"),
        ({"second_symbol": "C"}, "definition.factors.0.second_factor", "задайте"),
    ],
)
def test_refusals_stand_beside_their_field(changes, place, words):
    with pytest.raises(InputError) as caught:
        sewage(**changes)
    (problem,) = caught.value.problems
    assert problem.place == place and words in problem.cause


def test_calc_takes_materials_from_its_file_and_tells_what_is_missing(tmp_path, capsys, monkeypatch):
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "tests.settings")  # `run` changes it
    materials = {"method": {"КОС": {**SEWAGE, "g_s_formula": "(k - 0,001) * S * K"}}}
    request = {"method": "own", "inputs": {"definition": "КОС", "S": 100, "T": 1000}, "materials": materials}
    (tmp_path / "кос.json").write_text(json.dumps(request))
    assert run(["calc", str(tmp_path / "кос.json")]) == 0
    result = json.loads(capsys.readouterr().out)
    assert [one["code"] for one in (*result["emissions"], *result["missing"])] == ["0303", "0333"]
    assert "не рассчитан" in result["warnings"][0]


def test_the_example_of_the_manual():
    page = (ROOT / "docs/methods/own-method.md").read_text(encoding="utf-8")
    request = json.loads(re.search("```json\n(.*?)```", page, re.DOTALL)[1])
    sheet = sheet_of("own", request["inputs"], Context(materials=request["materials"]))
    assert emissions(sheet) == {"2908": approx((0.05, 0.18))}  # 180 g an hour, for 1000 hours
