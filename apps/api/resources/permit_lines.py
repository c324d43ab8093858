"""The norms of a paper permit, as a request gives them."""

from collections.abc import Mapping, Sequence
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.api.fields import CodeField, NumberField
from apps.api.serializers import Asked
from apps.common.errors import InputError, Problem
from apps.common.text import years_text
from apps.reporting.paper_norms import PaperNorm

BY_YEAR = ("g_s", "t_year", "temporary")
EACH_YEAR = "Одно значение на все годы разрешения или список со значением на каждый год."


def _one_or_list(kind: str) -> dict[str, Any]:
    return {"oneOf": [{"type": kind}, {"type": "array", "items": {"type": kind}}]}


@extend_schema_field(_one_or_list("number"))
class YearlyNumbers(serializers.Field):
    item: serializers.Field = NumberField()

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, list):
            return [self.item.run_validation(one) for one in data]
        return self.item.run_validation(data)


@extend_schema_field(_one_or_list("boolean"))
class YearlyFlags(YearlyNumbers):
    item = serializers.BooleanField()


class PaperLineSerializer(Asked):
    source = CodeField(help_text="Номер источника.")  # type: ignore[assignment]
    code = CodeField(help_text="Код вещества.")
    g_s = YearlyNumbers(help_text=EACH_YEAR)
    t_year = YearlyNumbers(help_text=EACH_YEAR)
    temporary = YearlyFlags(required=False, help_text=f"Это ВРВ. {EACH_YEAR}")
    permissible_t_year = NumberField(
        required=False,
        allow_null=True,
        help_text="ПДВ на время ВРВ. Если не задан — норматив года после ВРВ.",
    )
    times_a_year = NumberField(required=False, help_text="Сколько раз в год нужен контроль; 0 — не нужен.")
    by_calculation = serializers.BooleanField(required=False, help_text="Контроль ведётся расчётом.")


def paper_norms(lines: Sequence[Mapping[str, Any]], years: range) -> list[PaperNorm]:
    rows, problems = [], []
    for index, line in enumerate(lines):
        lists = {name: line[name] for name in BY_YEAR if isinstance(line.get(name), list)}
        if wrong := [name for name, values in lists.items() if len(values) != len(years)]:
            cause = f"нужно одно значение или список из {len(years)}: по одному на годы {years_text(years)}"
            problems += [Problem(f"lines.{index}.{name}", cause) for name in wrong]
        elif not lists:
            rows.append(PaperNorm(**line, place=f"lines.{index}"))
        else:
            for position, year in enumerate(years):
                own = {**line, **{name: values[position] for name, values in lists.items()}}
                rows.append(PaperNorm(**own, first_year=year, last_year=year, place=f"lines.{index}"))
    if problems:
        raise InputError(problems)
    return rows
