"""Brings a heading in English, abbreviated, or with its levels in one line, to the words that we know."""

import re
from collections.abc import Sequence
from functools import lru_cache

_PER = r"(?: ?/ ?| per | )"
# Units come first, since a lone «s» or «h» means something only after another unit.
_ENGLISH = {
    rf"(?:m3|m³|m\^3|cu m){_PER}s(?:ec)?": "м3/с",
    rf"(?:m3|m³|m\^3|cu m){_PER}h(?:r|our)?": "м3/ч",
    rf"nm[3³]{_PER}h(?:r|our)?": "нм3/ч",
    rf"m{_PER}s(?:ec)?|mps": "м/с",
    rf"mg{_PER}s(?:ec)?": "мг/с",
    rf"g{_PER}s(?:ec)?": "г/с",
    rf"kg{_PER}h(?:r|our)?": "кг/ч",
    rf"g{_PER}h(?:r|our)?": "г/ч",
    rf"kg{_PER}(?:y|yr|year|a)": "кг/год",
    rf"(?:t|tonnes?){_PER}(?:y|yr|year|a)": "т/год",
    rf"(?:h|hr|hrs|hours){_PER}(?:y|yr|year)|operating hours": "часов в год",
    rf"(?:lbs?|tons?|kg|t){_PER}(?:s|h|hr|hour|d|day|y|yr|year)|tpy|ft|feet|inch(?:es)?|a?cfm|fps": "имперск",
    r"(?:deg ?|°)f|(?<=\()f(?=\))|(?<=, )f|fahrenheit": "имперск",
    r"deg(?:rees)? ?c|celsius": "°с",
    r"kelvin|deg ?k": "кельвин",
    r"deg|degrees": "град",
    r"easting": "x на восток",
    r"northing": "y на север",
    r"east": "восток",
    r"north": "север",
    r"lat|latitude": "широта",
    r"lon|long|lng|longitude": "долгота",
    r"coord(?:inate)?s?|utm": "координата",
    r"start|begin|beg": "начала",
    r"end|finish|stop": "конца",
    r"(?:source|src|stack|vent) (?:id|no|num|number|code|#)": "номер источника",
    r"(?:source|src|stack|vent) (?:name|description)": "наименование источника",
    r"(?:source|src) type": "тип источника",
    r"(?:pollutant|substance) (?:id|code)": "код вещества",
    r"source|src": "источник",
    r"stack|vent|exit|outlet|release|inside|inner|gas|flue|exhaust|of|rate": "",
    r"id|num|number": "номер",
    r"name|description": "наименование",
    r"type": "тип",
    r"height|hgt": "высота",
    r"diameter|diam|dia": "диаметр",
    r"velocity|vel|speed": "скорость",
    r"flow|flowrate|volume": "расход",
    r"temperature|temp": "температура",
    r"ambient|outdoor": "наружного",
    r"air": "воздуха",
    r"wind": "ветра",
    r"width": "ширина",
    r"length": "длина",
    r"angle": "угол",
    r"pollutant|substance|species|contaminant": "вещество",
    r"code": "код",
    r"emissions?": "выброс",
    r"uncontrolled": "до очистки",
    r"concentration": "концентрация",
    r"workshop|department": "цех",
}
_ABBREVIATED = {
    r"ив": "источника выделения",
    r"в-в[аоу]?|вещ(?:-ва)?": "вещества",
    r"наим(?:-е|-ние)?": "наименование",
    r"ном(?=\.)": "номер",
    r"выс": "высота",
    r"диа|д-р": "диаметр",
    r"скор|ск(?:-ть|-сть)|скор-ть": "скорость",
    r"темп(?:-ра)?|тем-ра|т-ра|t°": "температура",
    r"шир(?=\.)": "ширина",
    r"дл(?=\.)": "длина",
    r"[xх]н(?:ач)?": "x начала",
    r"[yу]н(?:ач)?": "y начала",
    r"[xх]к(?:он)?": "x конца",
    r"[yу]к(?:он)?": "y конца",
    r"[tт](?= (?:газ|смеси|возд|гвс))": "температура",
    r"нач(?=\.)": "начала",
    r"кон(?=\.)": "конца",
    r"возд(?=\.)": "воздуха",
    r"окр(?=\.)": "окружающей",
    r"нар(?=\.)": "наружного",
}
_WORDS = [
    (re.compile(rf"(?<![^\W_])(?:{pattern})(?![^\W\d_]|-\s*[а-я])"), words)
    for pattern, words in {**_ENGLISH, **_ABBREVIATED}.items()
]
_LEVELS = re.compile(r"\s*(?::|\s[—–>|]|\s-(?=\s)|→)\s*")


@lru_cache(maxsize=4096)
def spelt_out(heading: str) -> str:
    """«X_start» as «x начала», and «Темп. ГВС» as «температура. гвс»."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=\b[XY])(?=[A-Z][a-z])|_", " ", heading[:400]).casefold()
    text = " ".join(text.split())
    for pattern, words in _WORDS:
        text = pattern.sub(words, text)
    return " ".join(text.split()) or heading


def is_english(heading: str) -> bool:
    return bool(re.search("[A-Za-z]{3}", heading)) and not re.search("[а-яё]{2}", heading.casefold())


def readings_of(parts: Sequence[str]) -> list[list[str]]:
    """The ways to part a heading into levels, the likeliest first. A slash more often joins two subjects."""
    upper, last = list(parts[:-1]), parts[-1] if parts else ""
    ways = [_LEVELS.split(last), [last], re.split(r" / |\. (?=[А-ЯA-Z])", last)]
    return [[spelt_out(part) for part in (*upper, *way) if part] for way in ways]
