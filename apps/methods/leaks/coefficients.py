"""The leak of one seal and the share of seals that leak: appendix 1, or the later set."""

from typing import Any, Unpack

from apps.methods.core import UNCHECKED, Sheet, Term, choice, const, read_table
from apps.methods.core.fields import Options

APPENDIX = {row["key"]: row for row in read_table(__file__, "appendix1.csv")}
LATER = {(row["key"], row["variant"]): row for row in read_table(__file__, "later.csv")}
AGES = {"up-to-10": "до 10 лет", "over-10": "больше 10 лет"}
PUMP_SEALS = {"gland": "сальниковое", "mechanical": "торцовое", "double": "двойное торцовое"}
RATE, SHARE = "Утечка через одно уплотнение", "Доля уплотнений, потерявших герметичность"
_LATER_TABLE = "поздний набор коэффициентов"
_VARIANTS = {**PUMP_SEALS, "hydrogen": "водород"}
_ORIGINS = {
    "kazakhstan-2011": "Из табл. 6.2 казахстанских указаний 2011 г. для нефтебаз и АЗС",
    "model-recalled": "Воспроизведено языковой моделью по памяти",
}


def regime(**options: Unpack[Options]) -> Any:
    options["default"] = "normal"
    return choice(
        "Режим работы", {"normal": "регламентный", "start-up": "пусконаладочные работы или авария"}, **options
    )


def start_up_share(s: Sheet, index: int) -> Term:
    return s.step(f"x_{{{index}}}", 1, "", f"{SHARE}, при пуске и аварии", "п. 1.8")


def rate_1988(s: Sheet, item: str, age: str, index: int, note: str = "") -> Term:
    row = APPENDIX[item]
    if item == "valve-hydrogen":
        s.warn(
            "Утечка арматуры на водороде взята из прил. 1 как напечатано; вероятно, она завышена в 10 раз "
            "(в позднем наборе коэффициентов 0,008784 кг/ч)."
        )
    value = float(row["over_10_years_kg_h" if age == "over-10" else "up_to_10_years_kg_h"])
    return s.lookup(
        f"g_{{{index}}}", value, "кг/ч", RATE, "прил. 1", f"{row['name']}; {AGES[age]}", note=note
    )


def share_1988(s: Sheet, item: str, index: int) -> Term:
    row = APPENDIX[item]
    return s.lookup(
        f"x_{{{index}}}", const(float(row["leaking_percent"])) / 100, "", SHARE, "прил. 1", row["name"]
    )


def later_rate(s: Sheet, item: str, variant: str, index: int) -> Term:
    row = LATER[item, variant]
    value = const(float(row["rate"]))
    return _later(s, row, f"g_{{{index}}}", value * 0.0036 if row["unit"] == "мг/с" else value, "кг/ч", RATE)


def later_share(s: Sheet, item: str, variant: str, index: int) -> Term:
    row = LATER[item, variant]
    return _later(s, row, f"x_{{{index}}}", const(float(row["leaking_share"])), "", SHARE)


def _later(s: Sheet, row: dict[str, str], symbol: str, value: Term, unit: str, title: str) -> Term:
    name = APPENDIX[row["key"]]["name"] + (f"; {_VARIANTS[row['variant']]}" if row["variant"] else "")
    s.warn(f"Применён поздний набор коэффициентов, приписываемый РД 39-142-00 ({UNCHECKED}).")
    note = f"{_ORIGINS[row['origin']]}; приписывается РД 39-142-00, {UNCHECKED}."
    return s.lookup(symbol, value, unit, title, _LATER_TABLE, name, note=note, mark="unchecked")
