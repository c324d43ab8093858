"""The units that plants use. An input declared in one unit of a family accepts "3 кгс/см²" in any other."""

import re

from apps.common.numbers import parse_number

KCAL_MJ = 4.1868e-3
_FAMILIES: list[dict[str, float]] = [
    {
        "МПа": 1e6,
        "кПа": 1e3,
        "гПа": 100,
        "Па": 1,
        "кгс/см²": 98066.5,
        "бар": 1e5,
        "мм рт. ст.": 101325 / 760,
    },
    {"МДж/м³": 1, "ккал/м³": KCAL_MJ},
    {"МДж/кг": 1, "ккал/кг": KCAL_MJ},
    {"МВт": 1, "кВт": 1e-3, "МДж/ч": 1 / 3600, "Гкал/ч": 1e6 * KCAL_MJ / 3600, "ккал/ч": KCAL_MJ / 3600},
]
_FAMILY_OF = {unit: family for family in _FAMILIES for unit in family}
_PLAIN = str.maketrans("²³", "23", " .\u00a0")


def units_like(unit: str) -> list[str]:
    """The declared unit first, then those it converts from."""
    return [unit, *(other for other in _FAMILY_OF.get(unit, ()) if other != unit)]


def split_unit(text: str, unit: str) -> tuple[str, str]:
    """Separates "3 кгс/см2" into the number as typed and the unit's proper name; no unit means `unit`."""
    match = re.fullmatch(r"(.*?[\d⁰-⁹¹²³])\s*((?![eEеЕxх][-+−\d\s])[^\W\d_⁰-⁹¹²³].*|[%°].*)", text.strip())
    if match:
        for known in units_like(unit):
            if known.translate(_PLAIN).lower() == match[2].translate(_PLAIN).lower():
                return match[1], known
    return text, unit


def to_unit(text: str, unit: str) -> float:
    typed, typed_unit = split_unit(text, unit)
    try:
        value = parse_number(typed)
    except ValueError as error:
        others = units_like(unit)
        raise ValueError(
            f"{error}; единицы: {', '.join(others)}" if len(others) > 1 else str(error)
        ) from None
    return value if typed_unit == unit else value * _FAMILY_OF[unit][typed_unit] / _FAMILY_OF[unit][unit]
