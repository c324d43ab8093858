"""Computes equipment by an own method, writing each of its formulas on the sheet."""

from apps.common.errors import InputError
from apps.methods.core import Sheet, Term, const, method
from apps.methods.core.formula import name_key, parse_formula
from apps.methods.core.formula_values import term_of
from apps.methods.core.greenhouse import by_emissions
from apps.methods.core.substances import short_name
from apps.methods.general.entered import MOST_G_S, MOST_T_YEAR
from apps.methods.own.definition import RATE, YEAR_SHARE, OwnFactors, OwnMethod, printed_symbol
from apps.methods.own.inputs import OwnInputs

CLAUSE = "методика предприятия"
EXAMPLE_DEFINITION = {
    "document": "Стандарт предприятия (вымышленный пример)",
    "quantities": [
        {"symbol": "P", "label": "Наибольшая производительность пересыпки", "unit": "т/ч", "most": 1000},
        {"symbol": "B", "label": "Пересыпано за год", "unit": "т/год", "quarter": "sum"},
    ],
    "factor_unit": "г/т",
    "factors": [{"code": "2908", "factor": 12}],
    "g_s_formula": "k * P / 3600",
    "t_year_formula": "k * B / 10^6",
}


@method(
    "own",
    title="Своя методика предприятия",
    document="Документ, который укажет предприятие",
    summary="Формулы и коэффициенты вводятся один раз: очистные сооружения, пыль, стандарт предприятия.",
    keywords="собственная формула СТО КОС стоки канализация аэрация пыль пересыпка склад прочее другое",
    greenhouse=by_emissions,
    example={"definition": EXAMPLE_DEFINITION, "P": 15, "B": 4000},
)
def own(given: OwnInputs, s: Sheet) -> None:
    definition = given.definition
    terms = {name_key(one.symbol): getattr(given, one.symbol) for one in definition.quantities}
    yearly = definition.mass_degree() == 0
    share = s.year_share() if yearly or definition.uses(YEAR_SHARE) else None
    terms[name_key(YEAR_SHARE)] = const(1) if share is None else share
    for step in definition.steps:
        value = _computed(step.formula, terms, f"величина {step.symbol}")
        symbol = printed_symbol(step.symbol)
        terms[name_key(step.symbol)] = s.step(symbol, value, step.unit or "", step.label, _clause(definition))

    for row in definition.factors:
        try:
            _emit(s, definition, row, terms, share if yearly else None)
        except InputError as error:
            s.omit(row.code, str(error))


def _emit(
    s: Sheet, definition: OwnMethod, row: OwnFactors, terms: dict[str, Term], share: Term | None
) -> None:
    """`share` is that of the year, where the formula gives a whole year's tonnes in any period."""
    terms = {**terms, **_factors(s, definition, row)}
    rate = _computed(definition.g_s_formula, terms, "максимальный выброс")
    _check_result(rate, MOST_G_S, "г/с")
    # The symbol is that of the step which `emit` is about to write for the rate.
    terms[RATE] = Term(rate.value, f"M_{{{short_name(row.code)[0]}}}", ref=f"step:{len(s.lines)}")
    mass = _computed(definition.t_year_formula, terms, "валовый выброс")
    _check_result(mass, MOST_T_YEAR, "т")
    s.emit(row.code, rate, mass if share is None else mass * share, _clause(definition))


def _factors(s: Sheet, definition: OwnMethod, row: OwnFactors) -> dict[str, Term]:
    columns = [
        (definition.factor_symbol, definition.factor_label, definition.factor_unit, row.factor),
        (definition.second_symbol, definition.second_label, definition.second_unit, row.second_factor),
    ]
    found = {}
    for symbol, label, unit, factor in columns:
        if symbol is not None and factor is not None:
            title = f"{label or 'Коэффициент'}: {short_name(row.code)[1]}"
            found[name_key(symbol)] = s.lookup(
                printed_symbol(symbol), factor.value, unit or "", title, "таблица методики", f"код {row.code}"
            )
    return found


def _computed(formula: str, terms: dict[str, Term], what: str) -> Term:
    try:
        return term_of(parse_formula(formula), terms)
    except InputError as error:
        raise InputError(f"{what} по формуле «{formula}» не вычисляется, {error}") from None


def _check_result(result: Term, most: float, unit: str) -> None:
    if result < 0:
        raise InputError(f"формула даёт отрицательный выброс, {result} {unit}")
    if result > most:
        raise InputError(f"формула даёт невозможно большой выброс, {result} {unit}")


def _clause(definition: OwnMethod) -> str:
    return definition.clause or CLAUSE
