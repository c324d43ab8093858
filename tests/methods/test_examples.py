"""`predel calc`, run as its users run it."""

import json
import subprocess
import sys

import pytest

from config.cli import run
from tests.methods.helpers import ROOT, cases, example

EXAMPLES = {entry["name"]: entry for name in ("examples", "examples-2") for entry in cases(name)["examples"]}
_, BOILER = example("gas-boiler")


def in_a_process(path):
    command = [sys.executable, "-m", "predel", "calc", str(path)]
    return subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8", check=False)


@pytest.fixture
def calc(tmp_path, capsys, monkeypatch):
    """The same command without the cost of a process, for the many forms of one file."""
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "tests.settings")  # `run` changes it

    def call(content):
        path = tmp_path / "котёл.json"
        path.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
        return run(["calc", str(path)]), *capsys.readouterr()

    return call


def boiler(**changes):
    return {"method": "boiler", "inputs": {**BOILER, **changes}}


@pytest.mark.parametrize("entry", EXAMPLES.values(), ids=EXAMPLES)
def test_example(calc, entry):
    code, out, err = calc((ROOT / "fixtures" / "examples" / f"{entry['name']}.json").read_bytes())
    assert (code, err) == (0, "")
    result = json.loads(out)
    assert result["method"] == example(entry["name"])[0] and isinstance(result["warnings"], list)
    for step in result["steps"]:
        assert {"symbol", "formula", "substituted", "value", "unit", "clause"} <= set(step)
    codes = [emission["code"] for emission in result["emissions"]]
    assert len(codes) == len(set(codes))
    for code, amounts in entry["expected"].items():
        for unit, expected in amounts.items():
            found = sum(
                emission[unit] for emission in result["emissions"] if code in ("total", emission["code"])
            )
            assert found == pytest.approx(expected, rel=entry["tolerance"], abs=0), (code, unit)


@pytest.mark.process
def test_a_large_furnace_loses_only_its_benzopyrene():
    """The expected figures were worked out apart from the program, by the formulas of the 1999 method."""
    done = in_a_process(ROOT / "fixtures" / "examples" / "large-furnace.json")
    assert (done.returncode, done.stderr) == (0, "")
    result = json.loads(done.stdout)
    expected = {"0301": (0.0023552, 0.027871), "0304": (0.00038271, 0.004529), "0337": (0.0088256, 0.10647)}
    found = {emission["code"]: (emission["g_s"], emission["t_year"]) for emission in result["emissions"]}
    assert found == {code: pytest.approx(pair, rel=1e-4) for code, pair in expected.items()}
    (gap,) = result["missing"]
    assert gap["code"] == "0703" and "40,1" in gap["cause"]
    assert any("бенз(а)пирен" in text and "не рассчитан" in text for text in result["warnings"])


@pytest.mark.process
def test_a_missing_file_exits_2_without_a_traceback(tmp_path):
    done = in_a_process(tmp_path / "нет.json")
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr == f"{tmp_path / 'нет.json'}: файл не найден\n"


BAD = {
    "empty": (b"", "файл пуст"),
    "broken": (b'{"method": "boiler",', "строка 1"),
    "list": ([], "нужен объект"),
    "no method": ({"inputs": {}}, "method: обязательное значение"),
    "misspelt method": ({"method": "boyler", "inputs": {}}, "возможно, «boiler»"),
    "no inputs": ({"method": "boiler"}, "inputs: обязательное значение"),
    "repeated field": (b'{"method": "boiler", "method": "flare"}', "задано дважды"),
    "misspelt field": (boiler(gas_m3h=1), "inputs.gas_m3h"),
    "missing value": (
        boiler(gas_m3_h=None),
        "inputs.gas_m3_h (Наибольший часовой расход газа): обязательное",
    ),
    "negative": (boiler(hours_year=-1), "допустимо от 0 до"),
    "word": (boiler(hours_year="много"), "inputs.hours_year"),
    "truth value": (boiler(hours_year=True), "нужно число"),
    "nan": (boiler(hours_year=float("nan")), "нужно число"),
    "infinity": (boiler(hours_year=float("inf")), "допустимо от 0 до"),
    "huge integer": (boiler(hours_year=10**400), "inputs.hours_year"),
    "wrong unit": (boiler(heat_mj_m3="33 МПа"), "единицы: МДж/м³"),
    "unknown choice": (boiler(fuel="coal"), "допустимые значения: gas, fuel_oil"),
    "unknown analysis": (boiler(gas_from="analysis", gas="Скважина 5"), "нет состава «Скважина 5»"),
    "outside the method": (boiler(gas_m3_h=4000), "inputs.gas_m3_h"),
    "bad factor": ({**boiler(), "nox_factor": 2}, "nox_factor"),
}


@pytest.mark.parametrize(("content", "message"), BAD.values(), ids=BAD)
def test_bad_input_names_the_file_the_field_and_the_cause(calc, content, message):
    code, out, err = calc(content)
    assert (code, out) == (2, "")
    assert "котёл.json" in err and message in err


def test_every_bad_field_is_reported_at_once(calc):
    _, _, err = calc(boiler(hours_year=-1, excess_air=0))
    assert "hours_year" in err and "excess_air" in err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1251"])
def test_a_file_reads_the_same_however_windows_saved_it(calc, encoding):
    typed = boiler(heat_mj_m3="7922 ккал/м3", gas_m3_h="0,85")
    text = json.dumps(typed, ensure_ascii=False, indent=1).replace("\n", "\r\n")
    code, out, _ = calc(text.encode(encoding))
    assert code == 0 and json.loads(out)["emissions"] == json.loads(calc(boiler())[1])["emissions"]
