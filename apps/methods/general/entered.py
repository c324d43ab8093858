"""A value computed elsewhere. Imported source tables arrive as this method."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

from apps.common.errors import InputError
from apps.methods.core import Inputs, Sheet, Term, choice, code, hours, method, number, rows, text
from apps.methods.core.fields import LONGEST_YEAR_H
from apps.methods.core.greenhouse import by_emissions
from apps.methods.core.inputs import StoredMaterials, Warn, check_distinct_codes, specs, with_fields

MOST_G_S, MOST_T_YEAR = 1e7, 1e8
CLAUSE = "данные пользователя"
TIES = {
    "none": "тонны каждого вещества",
    "hours": "только время работы",
    "fuel": "только расход топлива",
    "output": "только объём продукции или работ",
}
# The input that holds the one number of each tie, and that number's name.
TIED_INPUTS = {"hours": "hours_year", "fuel": "amount", "output": "amount"}
TIED_LABELS = {"hours": "Время работы", "fuel": "Расход топлива", "output": "Объём продукции или работ"}
BY_AMOUNT = {"tied_to": ("fuel", "output")}


class EnteredRow(Inputs):
    code: str = code()
    g_s: Term = number("Максимальный выброс", "M", "г/с", ge=0, le=MOST_G_S)
    t_year: Term | None = number(
        "Валовый выброс",
        "G",
        "т/год",
        ge=0,
        le=MOST_T_YEAR,
        optional=True,
        quarter="sum",
        help="Можно не задавать только для аварийного выброса.",
    )


# With a tie, the tonnes stay those of the inventory year, and a period does not ask for them.
_TiedRow: Any = with_fields(
    EnteredRow, {"t_year": (Term, replace(specs(EnteredRow)["t_year"], optional=False, quarter="", help=""))}
)


class Entered(Inputs):
    printed_fields = ("origin", "hours_year", "amount", "inventory_amount", "emissions")

    origin: str = text("Откуда взяты значения", help="Документ, паспорт или программа, с номером и датой.")
    tied_to: str = choice(
        "Что вносить в отчёт за квартал",
        TIES,
        default="none",
        help="Если выбрать одно число, тонны за квартал будут пропорциональны ему.",
    )
    hours_year: Term | None = hours(optional=True)
    amount: Term | None = number(
        "Топливо или продукция за год",
        "B",
        ge=0,
        le=1e12,
        when=BY_AMOUNT,
        quarter="sum",
        help="То количество, для которого рассчитаны т/год.",
    )
    amount_unit: str | None = text(
        "Единица количества", when=BY_AMOUNT, compact=True, help="Например: т, тыс. м³, шт."
    )
    inventory_amount: Term | None = number(
        "Количество в году инвентаризации", "B_{инв}", ge=0, le=1e12, optional=True, hidden=True
    )
    emissions: list[EnteredRow] = rows("Выбросы", compact=True)

    @classmethod
    def shaped_by(cls, typed: Mapping[str, Any], materials: StoredMaterials) -> type[Inputs]:
        tie = _tie_of(typed)
        if tie not in TIED_INPUTS:
            return cls
        return _tied(tie, "ч" if tie == "hours" else str(typed.get("amount_unit") or "").strip()[:40])

    @classmethod
    def fixed_in_period(cls, typed: Mapping[str, Any], kind: str) -> dict[str, Any]:
        tie = _tie_of(typed)
        if tie not in TIED_INPUTS:
            return {}
        fixed = {"inventory_amount": typed.get(TIED_INPUTS[tie])}
        if tie != "hours":
            fixed["hours_year"] = None  # the year's hours say nothing of the period's
        return fixed

    def tied_number(self) -> Term | None:
        return getattr(self, TIED_INPUTS[self.tied_to]) if self.tied_to in TIED_INPUTS else None

    def review(self, warn: Warn) -> None:
        check_distinct_codes(self.emissions, "emissions")
        if self.inventory_amount is not None:
            return  # this is a period, whose hours cannot be held against the year's tonnes
        if self.tied_number() == 0:
            raise InputError("нужно число больше нуля: на него делятся тонны", TIED_INPUTS[self.tied_to])
        longest, period = float(LONGEST_YEAR_H), "целый год"
        if self.hours_year is not None:
            longest, period = self.hours_year.value, f"{self.hours_year} ч работы"
        for row in self.emissions:
            if row.t_year is not None and row.t_year > 1.05 * row.g_s.value * longest * 3600e-6:
                warn(
                    f"Вещество {row.code}: {row.t_year} т больше, чем даёт выброс {row.g_s} г/с за {period}."
                )


def _tie_of(typed: Mapping[str, Any]) -> str:
    return str(typed.get("tied_to")).strip()


@lru_cache(maxsize=256)
def _tied(tie: str, unit: str) -> type[Inputs]:
    """The same inputs, of which a period asks for the tied one alone."""
    plain, name, label = specs(Entered), TIED_INPUTS[tie], TIED_LABELS[tie]
    asked = replace(plain[name], label=f"{label} за год", unit=unit, optional=False)
    kept = replace(
        plain["inventory_amount"],
        label=f"{label} в году инвентаризации",
        symbol=f"{asked.symbol}_{{инв}}",
        unit=unit,
    )
    fields = {
        "hours_year": (Term | None, replace(plain["hours_year"], quarter="")),
        "inventory_amount": (Term | None, kept),
        "emissions": (list[_TiedRow], plain["emissions"]),
    }
    return with_fields(Entered, {**fields, name: (Term | None, asked)})


@method(
    "entered",
    title="Готовые значения из другого источника",
    document="Данные пользователя",
    summary="Г/с и т/год, рассчитанные вне программы, с указанием происхождения.",
    keywords="вручную паспорт импорт проект excel готовый расчёт",
    follows_document=False,
    ready_values=True,
    greenhouse=by_emissions,
    example={
        "origin": "Паспорт оборудования (пример)",
        "emissions": [{"code": "0301", "g_s": 0.0412, "t_year": 0.684}],
    },
)
def entered(given: Entered, s: Sheet) -> None:
    share, amount = None, given.tied_number()
    if amount is not None and given.inventory_amount is not None:
        title = "Доля периода в выбросе года инвентаризации"
        share = s.step("k_{пер}", amount / given.inventory_amount, "", title, "отчётный период")
    for row in given.emissions:
        mass = row.t_year
        if mass is not None and share is not None:
            mass = mass * share
        s.emit(row.code, row.g_s, mass, CLAUSE, mark="user")
