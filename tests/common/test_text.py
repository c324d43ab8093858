from apps.common.errors import InputError, Problem
from apps.common.text import short_list, spelling_key


def test_a_short_list_drops_repeats_and_counts_the_rest():
    assert short_list(["0301", "0330", "0301"]) == "0301, 0330"
    assert short_list("абвгд", most=2) == "а, б и ещё 3"


def test_spellings_of_one_name_share_a_key():
    assert spelling_key(" Тёплый  режим 1") == spelling_key("теплый режим1")
    assert spelling_key("режим 1") != spelling_key("режим 2")


def test_problems_move_under_a_path():
    error = InputError([Problem("", "пусто"), Problem("rows.0.code", "нет кода")])
    assert [problem.place for problem in error.under("inputs").problems] == ["inputs", "inputs.rows.0.code"]
    assert error.under("").problems == error.problems
