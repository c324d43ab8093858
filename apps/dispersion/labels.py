"""The Russian names of summation groups and averagings, for every page, table and sentence."""

from collections.abc import Iterable

# For a cell of a column that is headed «Концентрация».
AVERAGING_WORDS = {
    "one_time": "разовая",
    "annual": "среднегодовая (оценка)",
    "daily": "среднесуточная (оценка)",
}
# For the middle of a sentence.
AVERAGING_LABELS = {
    "one_time": "максимальная разовая концентрация",
    "annual": "среднегодовая концентрация (оценка)",
    "daily": "среднесуточная концентрация (оценка)",
}
# For the heading of a table.
AVERAGING_HEADINGS = {
    "one_time": "Максимальные разовые концентрации",
    "annual": "Среднегодовые концентрации (оценка)",
    "daily": "Среднесуточные концентрации (оценка)",
}


def averaging_suffix(averaging: str) -> str:
    """What follows a code in a sentence: nothing for the one-time limit, which goes without saying."""
    if averaging == "one_time":
        return ""
    return f" ({AVERAGING_LABELS[averaging].removesuffix(' (оценка)')})"


def group_name(members: Iterable[str]) -> str:
    return f"Группа суммации {' + '.join(members)}"
