"""What the escaping gas is made of: passport shares or a full analysis."""

from typing import Any

from apps.common.errors import InputError
from apps.common.numbers import significant
from apps.methods.core import Term, choice, number, rows
from apps.methods.core.inputs import Warn
from apps.methods.shared.materials import GasAnalysis, MassShare

METHANE, ODORANT = "0410", "1716"
PASSPORT = {"gas_from": "passport"}
ANALYSIS = {"gas_from": "analysis"}


def gas_from() -> Any:
    sources = {"passport": "по паспорту газа", "analysis": "по компонентному составу"}
    return choice("Свойства газа заданы", sources, default="passport", group="Газ")


def methane_share() -> Any:
    help = "Чтобы учесть весь газ как метан, введите 100."
    return number("Массовая доля метана", "c_{CH4}", "%", ge=0, le=100, when=PASSPORT, help=help)


def other_shares() -> Any:
    help = "Например, 0415 для этана, пропана и бутанов или 0333 для сероводорода."
    return rows("Другие вещества в газе", optional=True, when=PASSPORT, help=help)


def check_shares(methane: Term, others: list[MassShare], warn: Warn) -> None:
    """Inert gases are not listed, so the shares may fall short of 100 % but not exceed it."""
    seen = {METHANE, ODORANT}
    for index, row in enumerate(others):
        if row.code in seen:
            raise InputError(f"вещество {row.code} уже задано выше", f"others.{index}.code")
        seen.add(row.code)
    found = methane.value + sum(row.mass_percent.value for row in others)
    stated = f"сумма массовых долей {significant(found)} %"
    if found > 100.5:
        raise InputError(f"{stated}, допустимо до 100 %", "methane_mass_percent")
    # Projects print the share as 0,97; taken for per cent, it would cut the emission a hundredfold.
    if found <= 1:
        raise InputError(f"{stated}: доли задаются в процентах, например 97", "methane_mass_percent")
    if found < 85:
        warn(f"У веществ в газе {stated}; остальное принято за азот и CO2 и в выброс не вошло.")


def check_odorant(gas: GasAnalysis, odorant: Term, place: str) -> None:
    if odorant > 0 and gas.mercaptans_percent > 0:
        raise InputError("меркаптаны уже есть в составе газа и были бы учтены дважды", place)
