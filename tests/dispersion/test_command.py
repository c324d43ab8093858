"""`predel disperse`, and the scenario file that it shares with `predel limits`."""

import json

import pytest
from pytest import approx

from config import cli
from tests.dispersion import oracle
from tests.dispersion.plants import BOILER, plant, source
from tests.installation import Installation

GRID = {"x_min_m": -100, "y_min_m": 330, "step_m": 100, "columns": 3, "rows": 2}
SULPHUR = {"code": "0330", "limit_mg_m3": 0.5}
EXAMPLE = plant(
    substances=[{"code": "0301", "limit_mg_m3": 0.2, "background_mg_m3": 0.055}, SULPHUR],
    groups=[{"code": "6204", "members": ["0301", "0330"], "factor": 1.6}],
    points=[{"x_m": 0, "y_m": 430}],
    grid=GRID,
)


@pytest.fixture
def disperse(tmp_path, capsys, monkeypatch):
    """Returns the result, or the message if the exit code is 2."""
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "tests.settings")  # restored after the command changes it

    def run(scenario, expect=0, command="disperse"):
        path = tmp_path / "scenario.json"
        path.write_bytes(scenario if isinstance(scenario, bytes) else json.dumps(scenario).encode())
        code, (out, err) = cli.run([command, str(path)]), capsys.readouterr()
        assert code == expect, err
        if expect:
            assert not out
            assert "scenario.json" in err
            return err
        assert not err
        return json.loads(out)

    return run


@pytest.mark.slow
def test_the_documented_example_needs_no_database(tmp_path):
    (tmp_path / "in.json").write_text(json.dumps(EXAMPLE))
    installation = Installation(tmp_path)
    result = json.loads(installation.run("disperse", "in.json").stdout)
    assert not installation.data_dir.exists()
    assert list(result) == ["peaks", "points", "grid", "warnings"]
    (peak,) = result["peaks"]
    assert (peak.pop("source"), peak.pop("code")) == ("0001", "0330")
    assert peak == approx({"cm_mg_m3": 0.1864, "xm_m": 430.4, "um_m_s": 2.22}, rel=1e-3)
    (point,) = result["points"]
    assert (point["x_m"], point["y_m"], result["warnings"]) == (0, 430, [])
    shares = {"0301": 0.275, "0330": 0.3728, "6204": (0.275 + 0.3728) / 1.6}
    assert {one["code"]: one["share"] for one in point["results"]} == approx(shares, rel=1e-3)
    assert {code: rows[1][1] for code, rows in result["grid"].items()} == approx(shares, rel=1e-3)
    assert [point["results"][1][name] for name in ("wind_from_deg", "wind_m_s")] == approx([180, 2.22], 0.01)
    assert result["grid"]["0330"][0][2] == approx(oracle.dense_maximum(EXAMPLE, "0330", 100, 330), rel=1e-3)


def test_points_and_grid_are_optional_and_flags_become_warnings(disperse):
    result = disperse(plant(source(**BOILER | {"speed_m_s": 500})))
    assert (result["points"], result["grid"]) == ([], {})
    assert "выше скорости звука" in result["warnings"][0]


def test_a_point_names_its_worst_mode(disperse):
    sources = source() | {"modes": ["лето"]}, source(g_s=20) | {"modes": ["пуск"]}
    result = disperse(plant(*sources, points=[{"x_m": 0, "y_m": 430, "name": "Дом"}]))
    assert (result["points"][0]["name"], result["points"][0]["results"][0]["mode"]) == ("Дом", "пуск")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_a_file_as_people_type_and_save_it(disperse, encoding):
    typed = source(1, **BOILER | {"diameter_m": "1,4"}) | {"name": "Труба"}
    typed["emissions"] = [{"code": 330, "g_s": "60"}]
    text = json.dumps(plant(typed, points=EXAMPLE["points"]), ensure_ascii=False, indent=1)
    saved = text.replace("\n", "\r\n").encode(encoding)
    assert disperse(saved) == disperse(plant(source(g_s=60), points=EXAMPLE["points"]))
    (limit,) = disperse(saved, command="limits")["limits"]
    assert (limit["source"], limit["code"], limit["g_s"]) == ("0001", "0330", approx(12 / 0.3728, rel=0.005))


def test_a_name_cut_in_the_middle_of_an_emoji_comes_back(disperse):
    result = disperse(plant(points=[{"x_m": 0, "y_m": 430, "name": "Дом \ud83d"}]))
    assert result["points"][0]["name"] == "Дом \ud83d"


def changed(**fields):
    return plant(source() | fields)


def grouped(*members, code="6204"):
    return plant(groups=[{"code": code, "members": members}])


BAD = [
    (b"", "файл пуст"),
    (b'{"climate": ', "строка 1"),
    (b"[]", "нужен объект"),
    (plant(standard="gost"), "standard: допустимые значения"),
    (plant(climate={"a": 200}), "climate.max_wind_m_s: обязательное"),
    (plant(substances=[SULPHUR, SULPHUR]), "substances.1.code: вещество 0330 задано дважды"),
    (plant(substances=[SULPHUR | {"limit_mg_m3": 0}]), "substances.0.limit_mg_m3: должно быть больше 0"),
    (grouped("0330", "0301"), "groups.0.members.1: вещества 0301 нет"),
    (grouped("0330", "0330"), "входит в группу дважды"),
    (grouped("0330", code="0330"), "groups.0.code: код 0330 уже занят"),
    (plant(source(), source()), "sources.1.number: номер 0001 повторяется"),
    (changed(height_m=-1), "sources.0.height_m: должно быть не меньше 0"),
    (changed(height_m=float("nan")), "sources.0.height_m"),
    (changed(height_m=True), "sources.0.height_m: нужно число"),
    (changed(heigth_m=35), "sources.0.heigth_m: неизвестное поле"),
    (changed(diameter_m=None), "sources.0.diameter_m: нужен диаметр"),
    (changed(mouth_length_m=1), "sources.0.mouth_width_m"),
    (changed(mouth_length_m=1, mouth_width_m=1), "оставьте одно"),
    (changed(x2_m=5), "sources.0.y2_m"),
    (changed(width_m=5), "sources.0.width_m"),
    (changed(x2_m=0, y2_m=0, width_m=5), "площадь равна нулю"),
    (changed(emissions=[{"code": "0301", "g_s": 1}]), "sources.0.emissions.0.code: вещества 0301 нет"),
    (changed(emissions=[{"code": "0330", "g_s": 1}] * 2), "задан дважды"),
    (plant(source(settling=4)), "settling: должно быть не больше 3"),
    (plant(points=[{"x_m": 7_400_000, "y_m": 0}]), "points.0: до источника 0001"),
    (plant(grid=GRID | {"step_m": 0}), "grid.step_m"),
    (plant(grid=GRID | {"rows": 2.5}), "grid.rows: нужно целое число"),
]


@pytest.mark.parametrize(("scenario", "words"), BAD, ids=range(len(BAD)))
def test_bad_input_names_the_file_the_field_and_the_cause(disperse, scenario, words):
    assert words in disperse(scenario, expect=2)
    assert words in disperse(scenario, expect=2, command="limits")


def many_sources(count):
    return [source(str(number)) for number in range(count)]


def many_substances(count):
    return [SULPHUR | {"code": f"{number + 330:04d}"} for number in range(count)]


LARGEST_GRID = GRID | {"step_m": 1, "columns": 1001, "rows": 1001}
TOO_LARGE = {
    "sources: допустимо записей: не больше 10": lambda: plant(*many_sources(10_001)),
    "substances: допустимо записей: не больше 500": lambda: plant(substances=many_substances(501)),
    "groups: допустимо записей: не больше 200": lambda: plant(groups=EXAMPLE["groups"] * 201),
    "points: допустимо записей: не больше 20": lambda: plant(points=EXAMPLE["points"] * 20_001),
    "больше 1 002 001 узлов": lambda: plant(grid=GRID | {"columns": 10**9, "rows": 10**9}),
    "групп больше 25 000 000": lambda: plant(substances=many_substances(25), grid=LARGEST_GRID),
    "сезонов больше 10 000 000 000": lambda: plant(*many_sources(10_000), grid=LARGEST_GRID),
    "режимов работы больше 50": lambda: changed(modes=[str(number) for number in range(51)]),
    "групп больше 1 000 000": lambda: plant(substances=many_substances(500), points=EXAMPLE["points"] * 2001),
}


@pytest.mark.parametrize("words", TOO_LARGE, ids=range(len(TOO_LARGE)))
def test_a_scenario_over_a_size_limit_is_refused_before_any_work(disperse, monkeypatch, words):
    monkeypatch.delattr("apps.dispersion.command.Model")
    assert words in disperse(TOO_LARGE[words](), expect=2)
