"""Tables in other programs' and the standard forms' layouts. Their names and numbers are invented."""

import json
import subprocess
import sys

import pytest

from config import cli
from tests.conftest import ROOT
from tests.exchange.tables import FILES, read, sources

BROUGHT = FILES / "brought"
EXPECTED = json.loads((BROUGHT / "expected.json").read_text(encoding="utf-8"))
OPTIONS = {
    "two-modes-3.2.xlsx": ["--answer", "repeat:0001=max"],
    "norms-by-source.xls": ["--column", "D=g_s", "--column", "E=t_year"],
    "long-number-heading-3.1.csv": ["--answer", "cleaning=after"],
}
REFUSED = {
    "substance-list.csv": "перечень веществ с суммарными выбросами: в ней нет номеров источников",
    "mobile-3.8.csv": "таблица передвижных источников: в ней нет номеров источников",
    "degrees-3.3.xlsx": "похожи на градусы",
    "before-cleaning-3.1.csv": "до газоочистки",
    "suffixed-number-3.3.xlsx": "«41_б» — не номер источника",
    "uncomputed-formulas.xlsx": "ячейка E2: формула не вычислена",
    "uncomputed-formula.xls": "ячейка G2: формула не вычислена",
    "hidden-row.xlsx": "скрытые строки с данными: 3",
    "cadastral-axes.csv": "Куда направлена ось X",
}
READ = [name for name, expected in EXPECTED.items() if "sources" in expected]


def brought(name):
    return (BROUGHT / name).read_bytes()


@pytest.fixture
def predel(capsys, monkeypatch):
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "tests.settings")  # the command sets its own
    return lambda command, name, *words: (
        cli.run([command, str(BROUGHT / name), *words]),
        *capsys.readouterr(),
    )


def test_every_table_has_its_answer():
    tables = {path.name for path in BROUGHT.iterdir() if path.suffix != ".json"}
    assert tables == {*READ, *REFUSED, "common-names.csv"}


@pytest.mark.parametrize("name", READ)
def test_it_gives_its_sources(name, predel):
    code, out, error = predel("read", name, *OPTIONS.get(name, []))
    assert code == 0, error
    assert json.loads(out) == EXPECTED[name]


@pytest.mark.parametrize("name", REFUSED)
def test_it_does_not_pass_as_it_stands(name, predel):
    code, out, error = predel("read", name)
    assert (code, out) == (2, "") and REFUSED[name] in error


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("word-3.2.docx", "таблица источников выбросов"),
        ("two-sheets.xlsx", "листы «Источники» и «Выбросы» соединены"),
        ("before-cleaning-3.1.csv", "источников выделения"),
        ("norms-by-source.xls", "таблица нормативов"),
        ("dispersion-report.xlsx", "отчёта о расчёте рассеивания"),
    ],
)
def test_its_kind_is_said(name, kind, predel):
    assert kind in predel("read", name)[2].splitlines()[0]


@pytest.mark.parametrize("name", [*OPTIONS, *REFUSED, "common-names.csv"])
def test_every_offered_answer_clears_its_question(name):
    for question in read(brought(name))[1].open_questions:
        for answer in question.options:
            after = read(brought(name), answers={question.key: answer})[1]
            assert question.key not in [left.key for left in after.open_questions]
            assert after.faults == read(brought(name))[1].faults


@pytest.mark.slow
def test_the_command_needs_no_models():
    """In a process of its own, since the tests' one has loaded them already."""
    command = [sys.executable, "-m", "predel", "read", BROUGHT / "word-3.2.docx"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, check=True)
    assert json.loads(done.stdout) == EXPECTED["word-3.2.docx"]


def test_a_suffixed_number_is_one_question_that_takes_a_number_or_skip():
    data = brought("suffixed-number-3.3.xlsx")
    findings = read(data)[1]
    [question] = findings.open_questions
    assert not findings.faults

    def substances(answer):
        return {s["number"]: len(s["emissions"]) for s in sources(data, answers={question.key: answer})}

    assert substances("41") == {"0041": 3, "0002": 1, "6001": 2}
    assert substances("skip") == {"0002": 1, "6001": 2}
    assert "уже есть" in read(data, answers={question.key: "2"})[1].open_questions[0].text


def test_common_names_are_offered_first():
    questions = read(brought("common-names.csv"))[1].open_questions
    assert [next(iter(question.options)) for question in questions] == ["0328", "0330", "1052"]


def test_a_large_furnace_loses_only_its_benzopyrene(predel):
    expected = json.loads(brought("expected-calc.json"))["large-furnace.json"]
    sheet = json.loads(predel("calc", "large-furnace.json")[1])
    found = {row["code"]: {"g_s": row["g_s"], "t_year": row["t_year"]} for row in sheet["emissions"]}
    assert found == {code: pytest.approx(amounts, rel=1e-4) for code, amounts in expected.items()}
    assert "бенз(а)пирен" in sheet["warnings"][0]
