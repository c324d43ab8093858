"""The definition of an enterprise's own method, which is stored as one of its materials."""

import math
from collections.abc import Iterator
from typing import Any

from apps.common.errors import InputError
from apps.common.text import spelling_key
from apps.common.validation import nearest
from apps.methods.core import Inputs, Term, choice, code, number, rows, text
from apps.methods.core.fields import LONGEST_YEAR_H, Spec
from apps.methods.core.formula import FUNCTIONS, NAME, PI_NAMES, fault_at, name_key, parse_formula
from apps.methods.core.formula_values import degree_of, term_of
from apps.methods.core.inputs import Warn, check_distinct_codes

LARGEST = 1e12
LONGEST_SYMBOL = 20
MOST_QUANTITIES = 30
MOST_SUBSTANCES = 100
# The names that a formula may use without declaring them.
RATE, YEAR_SHARE = "M", "доля_года"
HOUR_UNITS = ("ч", "ч/год", "час", "час/год")
ASKED = {"never": "не спрашивать", "sum": "сумма за период", "state": "значение в периоде"}
FORMULA_HELP = (
    "Знаки + − * / ^ и скобки; функции корень, exp, ln, lg, abs, мин, макс (аргументы через «;»); число пи. "
    "Например: 2,7e-5 * (1,3 + u) * S * k"
)


def symbol_fault(symbol: str) -> str:
    """Why this cannot be the symbol of a quantity, or "" if it can."""
    if not NAME.fullmatch(symbol) or len(symbol) > LONGEST_SYMBOL:
        return f"нужны буква и за ней буквы, цифры или «_», всего до {LONGEST_SYMBOL} знаков"
    if name_key(symbol) == RATE:
        return f"«{RATE}» означает выброс в г/с; выберите другое обозначение"
    in_formulas = (
        symbol.lower() in FUNCTIONS or symbol in PI_NAMES or name_key(symbol) == name_key(YEAR_SHARE)
    )
    # A symbol also names a field in the class of the equipment's inputs.
    in_class = symbol.startswith(("definition", "hours_year", "Config", "model_")) or hasattr(Inputs, symbol)
    if in_formulas or in_class:
        return f"обозначение «{symbol}» занято программой; выберите другое"
    return ""


def printed_symbol(symbol: str) -> str:
    """«C_макс» with its index lowered."""
    letter, _, index = symbol.partition("_")
    return f"{letter}_{{{index.replace('_', ' ')}}}" if index else symbol


def _bound(label: str, **options: Any) -> Any:
    return number(label, "", ge=-LARGEST, le=LARGEST, **options)


class NamedQuantity(Inputs):
    symbol: str = text("Обозначение")
    label: str = text("Название")
    unit: str | None = text("Единица", optional=True)


class OwnInput(NamedQuantity):
    least: Term = _bound("Не меньше", default=0)
    most: Term | None = _bound("Не больше", optional=True)
    default: Term | None = _bound("По умолчанию", optional=True)
    quarter: str = choice("В отчёте за квартал", ASKED, default="never")

    @property
    def counts_hours(self) -> bool:
        return self.quarter == "sum" and self.unit in HOUR_UNITS

    def spec(self) -> Spec:
        """How the equipment's form, template and quarters ask for it."""
        most = LONGEST_YEAR_H if self.counts_hours else LARGEST
        return Spec(
            "number",
            self.label,
            printed_symbol(self.symbol),
            "ч" if self.counts_hours else self.unit or "",
            least=self.least.value,
            most=most if self.most is None else self.most.value,
            default=None if self.default is None else self.default.value,
            quarter="sum" if self.quarter == "sum" else "state" if self.quarter == "state" else "",
        )

    def review(self, warn: Warn) -> None:
        spec = self.spec()
        if self.most is not None and self.most < self.least:
            raise InputError("верхняя граница меньше нижней", "most")
        if self.quarter == "sum" and self.least != 0:
            raise InputError("у суммы за период нижняя граница — 0: квартал может быть без работы", "least")
        if self.default is not None and not spec.allows(self.default.value):
            raise InputError(f"допустимо {spec.range_text}", "default")


class OwnStep(NamedQuantity):
    formula: str = text("Формула")


class OwnFactors(Inputs):
    code: str = code()
    factor: Term = _bound("Коэффициент")
    second_factor: Term | None = _bound("Второй коэффициент", optional=True)


class OwnMethod(Inputs):
    material_kind = "method"
    material_of = "методики"
    printed_fields = ("document",)  # the rest is in the sheet's steps

    document: str = text(
        "Документ, из которого взяты формулы и коэффициенты",
        mark="user",
        help="Название, номер и год. Так он будет назван в расчёте и в списке документов тома.",
    )
    quantities: list[OwnInput] = rows(
        "Величины, которые задаются для оборудования",
        optional=True,
        compact=True,
        help="«Сумма за период» — то, что складывается по кварталам: часы, объём, масса. "
        "«Значение в периоде» можно уточнить в квартале: температура, концентрация.",
    )
    steps: list[OwnStep] = rows(
        "Промежуточные величины",
        optional=True,
        compact=True,
        help="Считаются по порядку, до выбросов, и одинаковы для всех веществ.",
    )

    factor_symbol: str = text(
        "Обозначение коэффициента", default="k", compact=True, group="Коэффициенты веществ"
    )
    factor_label: str = text("Название коэффициента", default="Удельный выброс")
    factor_unit: str | None = text("Единица коэффициента", optional=True, compact=True)
    second_symbol: str | None = text("Обозначение второго коэффициента", optional=True, compact=True)
    second_label: str | None = text("Название второго коэффициента", optional=True)
    second_unit: str | None = text("Единица второго коэффициента", optional=True, compact=True)
    factors: list[OwnFactors] = rows(
        "Вещества", compact=True, help="Второй коэффициент нужен, только если выше задано его обозначение."
    )

    g_s_formula: str = text("Формула максимального выброса, г/с", group="Формулы", help=FORMULA_HELP)
    t_year_formula: str = text(
        "Формула валового выброса, т/год",
        help=f"Здесь {RATE} — выброс в г/с, например: {RATE} * T * 3600 / 10^6. "
        "Если в формуле нет сумм за период, на квартал приходится четверть года.",
    )
    clause: str | None = text("Пункт или номера формул в документе", optional=True)

    def review(self, warn: Warn) -> None:
        self._check_sizes()
        self._check_symbols()
        self._check_factors()
        self._check_formulas(warn)
        if self.mass_degree() not in (0, 1):
            raise InputError(
                "по этой формуле четыре квартала не сложатся в год. В каждом слагаемом должна быть "
                "множителем ровно одна «сумма за период»; слагаемое без неё умножьте на "
                f"«{YEAR_SHARE}», а из двух перемноженных сумм оставьте суммой одну",
                "t_year_formula",
            )

    def check_replaces(self, earlier: "OwnMethod") -> None:
        """Refuses an edit that would give another meaning to numbers which equipment already holds."""
        before = {quantity.symbol: quantity for quantity in earlier.quantities}
        for index, quantity in enumerate(self.quantities):
            old = before.get(quantity.symbol)
            if old is None:
                continue
            if old.unit and spelling_key(old.spec().unit) != spelling_key(quantity.spec().unit):
                cause = f"значения {old.symbol} уже введены в «{old.unit}» и не будут пересчитаны"
                raise InputError(cause, f"quantities.{index}.unit")
            if {old.quarter, quantity.quarter} == {"sum", "state"}:
                cause = f"в отчётах за кварталы {old.symbol} уже спрашивается как «{ASKED[old.quarter]}»"
                raise InputError(cause, f"quantities.{index}.quarter")

    def mass_degree(self) -> float | None:
        """1 if the tonnes grow with a period's sums, and 0 if the formula always gives a whole year's."""
        degrees: dict[str, float | None] = {name_key(symbol): 0 for _, symbol in self._symbols()}
        degrees |= {name_key(one.symbol): 1 for one in self.quantities if one.quarter == "sum"}
        degrees[name_key(YEAR_SHARE)] = 1
        for step in self.steps:
            degrees[name_key(step.symbol)] = degree_of(parse_formula(step.formula), degrees)
        degrees[RATE] = degree_of(parse_formula(self.g_s_formula), degrees)
        degree = degree_of(parse_formula(self.t_year_formula), degrees)
        return 1 if degree is not None and math.isclose(degree, 1) else degree

    def formulas(self) -> Iterator[tuple[str, str]]:
        """The path and the text of each formula, in the order in which they are computed."""
        for index, step in enumerate(self.steps):
            yield f"steps.{index}.formula", step.formula
        yield "g_s_formula", self.g_s_formula
        yield "t_year_formula", self.t_year_formula

    def printed_formulas(self) -> list[tuple[str, str, str]]:
        """The symbol, the formula and the unit of each, as a sheet will print them."""
        symbols = [RATE, *(symbol for _, symbol in self._symbols())]
        # Only the symbols matter here, and NaN passes through every operation without a fault.
        terms = {name_key(symbol): Term(math.nan, printed_symbol(symbol)) for symbol in symbols}
        terms[name_key(YEAR_SHARE)] = Term(math.nan, "k_{пер}")
        heads = [(printed_symbol(step.symbol), step.unit or "") for step in self.steps]
        printed = []
        for (symbol, unit), (path, formula) in zip(
            [*heads, (RATE, "г/с"), ("G", "т/год")], self.formulas(), strict=True
        ):
            try:
                printed.append((symbol, term_of(parse_formula(formula), terms).printed()[0], unit))
            except InputError as error:
                raise error.under(path) from None
        return printed

    def uses(self, symbol: str) -> bool:
        nodes = (node for _, formula in self.formulas() for node in parse_formula(formula).names())
        return any(name_key(node.name) == name_key(symbol) for node in nodes)

    def _symbols(self) -> Iterator[tuple[str, str]]:
        """The path and the text of each declared symbol."""
        for index, quantity in enumerate(self.quantities):
            yield f"quantities.{index}.symbol", quantity.symbol
        for index, step in enumerate(self.steps):
            yield f"steps.{index}.symbol", step.symbol
        yield "factor_symbol", self.factor_symbol
        if self.second_symbol is not None:
            yield "second_symbol", self.second_symbol

    def _check_sizes(self) -> None:
        limits = {"quantities": MOST_QUANTITIES, "steps": MOST_QUANTITIES, "factors": MOST_SUBSTANCES}
        for name, most in limits.items():
            if len(getattr(self, name)) > most:
                raise InputError(f"допустимо не больше {most} строк", name)

    def _check_symbols(self) -> None:
        seen = set()
        for path, symbol in self._symbols():
            if cause := symbol_fault(symbol):
                raise InputError(cause, path)
            if name_key(symbol) in seen:
                raise InputError(f"обозначение «{symbol}» уже есть", path)
            seen.add(name_key(symbol))

    def _check_factors(self) -> None:
        check_distinct_codes(self.factors, "factors")
        for index, row in enumerate(self.factors):
            if self.second_symbol is not None and row.second_factor is None:
                raise InputError(
                    f"задайте коэффициент {self.second_symbol}", f"factors.{index}.second_factor"
                )
            if self.second_symbol is None and row.second_factor is not None:
                raise InputError("у веществ задан второй коэффициент: обозначьте его", "second_symbol")

    def _check_formulas(self, warn: Warn) -> None:
        known = [YEAR_SHARE, *(quantity.symbol for quantity in self.quantities)]
        for index, step in enumerate(self.steps):
            _check_formula(step.formula, known, f"steps.{index}.formula")
            known.append(step.symbol)
        known += filter(None, [self.factor_symbol, self.second_symbol])
        _check_formula(self.g_s_formula, known, "g_s_formula")
        _check_formula(self.t_year_formula, [*known, RATE], "t_year_formula")
        for _, symbol in self._symbols():
            if not self.uses(symbol):
                warn(f"Величина {symbol} не входит ни в одну формулу методики.")


def _check_formula(formula: str, known: list[str], path: str) -> None:
    keys = {name_key(symbol) for symbol in known}
    try:
        for node in parse_formula(formula).names():
            if name_key(node.name) not in keys:
                hint = nearest(node.name, known) or f"; здесь доступны: {', '.join(known)}"
                raise fault_at(node.position, f"неизвестное обозначение «{node.name}»{hint}")
    except InputError as error:
        raise error.under(path) from None
