import random

import pytest

from apps.web.merging import merge

A, B, C = ({"kind": kind, "count": 1} for kind in "abc")


def counted(row, count):
    return {**row, "count": count}


@pytest.mark.parametrize(
    ("seen", "theirs", "mine", "merged"),
    [
        ([A, B], [counted(A, 5), B], [A, counted(B, 7)], [counted(A, 5), counted(B, 7)]),
        ([A], [counted(A, 5)], [{**A, "note": "x"}], [{**counted(A, 5), "note": "x"}]),
        ([A], [counted(A, 5)], [counted(A, 7)], [counted(A, 7)]),
        ([A, B], [B], [A, counted(B, 7)], [counted(B, 7)]),
        ([A, B], [C, A, B], [A, counted(B, 7)], [C, A, counted(B, 7)]),
        ([A, B], [B, A], [counted(A, 7), B], [B, counted(A, 7)]),
        ([A], [A, B], [A, C], [A, B, C]),
        ([A], [A, B], [counted(A, 7), B], [counted(A, 7), B]),
        ([A, B], [B], [counted(A, 7), B], [counted(A, 7), B]),
        ([A, A], [counted(A, 5), A], [A, counted(A, 7)], [counted(A, 5), counted(A, 7)]),
        (None, [A], [B], [A, B]),
        (["зима", "лето"], ["зима"], ["зима", "лето", "пуск"], ["зима", "пуск"]),
        ([[0, 0], [1, 1]], [[0, 5], [1, 1]], [[0, 0], [7, 1]], [[0, 5], [7, 1]]),
        ([[0, 0], [1, 1]], [[0, 5]], [[0, 0], [7, 1]], [[0, 0], [7, 1]]),
    ],
)
def test_edits_of_a_list_are_both_kept(seen, theirs, mine, merged):
    assert merge(seen, theirs, mine) == merged


def test_a_figure_never_moves_to_another_substance():
    seen = [{"code": "0301", "g_s": 1, "t_year": 5}]
    theirs, mine = [{"code": "0337", "g_s": 1, "t_year": 9}], [{"code": "0301", "g_s": 2, "t_year": 5}]
    assert sorted(merge(seen, theirs, mine), key=str) == mine + theirs


def test_edits_of_different_rows_give_what_doing_both_would():
    chance = random.Random(18)

    def applied(rows, edits):
        result = []
        for row in rows:
            edit = edits.get(row["code"])
            result += [] if edit == "remove" else [{**row, "g_s": -1} if edit == "change" else row]
            if edit == "add":
                result.append({"code": f"{row['code']}+", "g_s": chance.random(), "t_year": 0})
        return result

    def figures(rows):
        return sorted((row["code"], row["g_s"] == -1) for row in rows)

    for _ in range(500):
        seen = [
            {"code": str(n), "g_s": n, "t_year": chance.randint(1, 2)} for n in range(chance.randint(2, 7))
        ]
        sides = [{}, {}]
        for row in seen:
            chance.choice(sides)[row["code"]] = chance.choice(["remove", "change", "add", None])
        merged = merge(seen, applied(seen, sides[0]), applied(seen, sides[1]))
        assert figures(merged) == figures(applied(seen, sides[0] | sides[1]))
