"""The columns of a source table, and how each is told by its heading."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from apps.documents.reading.words import spaced, squeezed


class Field(NamedTuple):
    label: str
    target: str = ""  # the field that it gives in other units
    factor: float = 1
    shift: float = 0


# Only our own table of sources has these. Each is told by its whole heading, the label of the source's field.
OWN_COLUMNS = {
    "first_year": Field("Год ввода в работу"),
    "jet": Field("Струя быстрее звука"),
    "virtual_height_m": Field("Высота виртуального источника, м"),
    "virtual_diameter_m": Field("Диаметр виртуального источника, м"),
    "virtual_speed_m_s": Field("Скорость в виртуальном источнике, м/с"),
    "virtual_temperature_c": Field("Температура в виртуальном источнике, °C"),
    "virtual_origin": Field("Откуда взят виртуальный источник"),
}
# The first words of each way to compute a jet, as the table of sources prints them.
JET_WORDS = {"as_given": "считать как задано", "widened": "скорость звука", "virtual": "виртуальный"}
FIELDS = {
    "number": Field("Номер источника"),
    "name": Field("Наименование источника"),
    "kind": Field("Тип источника"),
    "workshop": Field("Цех (номер или название)"),
    "workshop_name": Field("Название цеха"),
    "equipment": Field("Источник выделения"),
    "hours_year": Field("Часов работы в год"),
    "height_m": Field("Высота, м"),
    "diameter_m": Field("Диаметр устья, м"),
    "diameter_mm": Field("Диаметр устья, мм", "diameter_m", 1e-3),
    "size_m": Field("Диаметр или ширина площадного, м"),
    "mouth_length_m": Field("Длина прямоугольного устья, м"),
    "mouth_width_m": Field("Ширина прямоугольного устья, м"),
    "speed_m_s": Field("Скорость, м/с"),
    "flow_m3_s": Field("Расход, м³/с"),
    "flow_m3_h": Field("Расход, м³/ч", "flow_m3_s", 1 / 3600),
    "temperature_c": Field("Температура, °C"),
    "temperature_k": Field("Температура, К", "temperature_c", 1, -273.15),
    "x_m": Field("X1 (на восток), м"),
    "y_m": Field("Y1 (на север), м"),
    "x2_m": Field("X2, м"),
    "y2_m": Field("Y2, м"),
    "width_m": Field("Ширина площадного источника, м"),
    "angle": Field("Угол поворота площадного, °"),
    "code": Field("Код вещества"),
    "substance": Field("Наименование вещества"),
    "g_s": Field("Выброс, г/с"),
    "mg_s": Field("Выброс, мг/с", "g_s", 1e-3),
    "g_h": Field("Выброс, г/ч", "g_s", 1 / 3600),
    "kg_h": Field("Выброс, кг/ч", "g_s", 1 / 3.6),
    "t_year": Field("Выброс, т/год"),
    "kg_year": Field("Выброс, кг/год", "t_year", 1e-3),
    **OWN_COLUMNS,
}
STRANGE_UNIT = "?"  # a column that is needed, in a unit that is not read


class Guess(NamedTuple):
    field: str = ""
    sure: bool = True  # an unsure guess gives way to a sure one of the same field


def target_of(field: str) -> str:
    return FIELDS[field].target or field


def _unit(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![а-я])(?:{pattern})(?![а-я])")


_TIMES = r"(?: ?/ ?| в | за )(с|сек|секунду|ч|час|год|г|мин|сут|сутки|период|пер|кв|квартал|мес)"
_MASS_RATE = _unit(rf"(тыс\.? ?)?(мкг|мг|кг|г|гр|грамм|т|тн|тонн|тонны){_TIMES}")
_FLOW = _unit(rf"(тыс\.? ?|н\.? ?)?(м ?\^?3|куб\.? ?м\.?|м\.? ?куб\.?|л){_TIMES}")
_LENGTH = _unit("мм|см|дм|км")
_KELVIN = re.compile(r"(?:[,(°] ?|^| )(?:к|кельвин\w*)\)?$")
_SHORT = {
    "гр": "г",
    "грамм": "г",
    "тн": "т",
    "тонн": "т",
    "тонны": "т",
    "сек": "с",
    "секунду": "с",
    "час": "ч",
}
_RATES = {"г/с": "g_s", "мг/с": "mg_s", "г/ч": "g_h", "кг/ч": "kg_h", "т/год": "t_year", "кг/год": "kg_year"}
_ONLY_UNIT = re.compile(r"(?:[мскд]?м|[о0]?с|к|град\w*|шт|ч|н?м3/\w+|м/с|[мк]?г/\w+|т/\w+|ч/год)")
_UNREAD = re.compile(
    r"вертикальн|плотност|концентрац|г/н?м3|газоочист|степень|коэфф|годдостиж|примечан|широта|долгота|пдк|обув"
    r"|класс|метод|(?:номер|№|наименование)режима|^режим"
)
_SOURCE = "источник|иза|^ист|(?:№|номер)ист"
_SUBSTANCE = "веществ|зв$|^зв|зв[|]|примес|ингредиент|вва$"
_OWN_NAMES = {squeezed(key): key for key in FIELDS}
_OWN_NAMES |= {squeezed(field.label): key for key, field in OWN_COLUMNS.items()}


def is_for_reference(heading: str) -> bool:
    """Whether a column only informs, as those do in which our own table gives the computed mouth."""
    return squeezed(heading).startswith("справочно")


def guess_columns(headings: Sequence[Sequence[str]]) -> list[Guess]:
    """Each heading is its parts from the top down."""
    guesses = [_guess(parts) for parts in headings]
    sure = {guess.field for guess in guesses if guess.sure}
    for index, guess in enumerate(guesses):
        if guess == Guess("name", False) and index and guesses[index - 1].field == "code":
            guesses[index] = Guess("substance")
        elif (
            guess == Guess("number", False) and "number" in sure and re.search(_SOURCE, _own(headings[index]))
        ):
            guesses[index] = Guess("name", False)
    return guesses


def _own(parts: Sequence[str]) -> str:
    return squeezed(" ".join(_own_parts(parts)))


def _own_parts(parts: Sequence[str]) -> Sequence[str]:
    """The lowest part, with the one above it if it is only a unit."""
    return parts[-2:] if parts and _ONLY_UNIT.fullmatch(squeezed(parts[-1])) else parts[-1:]


def _guess(parts: Sequence[str]) -> Guess:
    own, whole = _own(parts), "|".join(map(squeezed, parts))
    words = spaced(" ".join(_own_parts(parts)))
    if own in _OWN_NAMES:
        return Guess(_OWN_NAMES[own])
    if is_for_reference(own) or "виртуальн" in own:
        return Guess()
    rate = _MASS_RATE.search(spaced(parts[-1])) if parts else None
    if not own or (_UNREAD.search(own) and not rate):
        return Guess()
    return (
        _emission(rate, own, whole)
        or _coordinate(words, own, whole, spaced(" ".join(parts)))
        or _measure(words, own, whole)
        or _label(own, whole)
        or Guess()
    )


def _emission(rate: re.Match[str] | None, own: str, whole: str) -> Guess | None:
    if rate:
        if re.search("доочистки|безочистки|уловлен|расходтоплива|расходгаза", whole):
            return Guess()
        mass, time = _SHORT.get(rate[2], rate[2]), "год" if rate[3] == "г" else _SHORT.get(rate[3], rate[3])
        return Guess(_RATES.get(f"{rate[1] or ''}{mass}/{time}", STRANGE_UNIT), "итого" not in own)
    if re.fullmatch("(?:максимальн|разов)[а-я]*выброс[а-я]*|мощностьвыброса", own):
        return Guess("g_s", False)
    if re.fullmatch("(?:валов|годов)[а-я]*выброс[а-я]*", own):
        return Guess("t_year", False)
    return None


def _coordinate(words: str, own: str, whole: str, all_words: str) -> Guess | None:
    axis = re.match(r"(?:коорд[а-я]*\.? ?(?:[а-я]{2,} ){0,3})?([ху])[ _]?([12])?(?![а-я\d])", words)
    if not axis:
        return None
    if _LENGTH.search(all_words) or "град" in whole:
        return Guess(STRANGE_UNIT)
    # Surveyors' X points north.
    east = "восток" in own or (axis[1] == "х" and "север" not in own)
    second = axis[2] == "2" if axis[2] else bool(re.search("втор|2гоконц|конец|^[ху]конца", f"{own}|{whole}"))
    return Guess(f"{'x' if east else 'y'}{'2' if second else ''}_m")


def _measure(words: str, own: str, whole: str) -> Guess | None:
    length = found[0] if (found := _LENGTH.search(words)) else ""
    if flow := _FLOW.search(words):
        time = _SHORT.get(flow[3], flow[3])
        known = not flow[1] and flow[2] != "л" and not re.search(r"н\. ?у|нормальн", words)
        if "топлив" in whole:
            return Guess()
        return Guess({"с": "flow_m3_s", "ч": "flow_m3_h"}.get(time, STRANGE_UNIT) if known else STRANGE_UNIT)
    if re.search("диам|^(?:d|д|ø)(?:устья)?м{0,2}$|размерустья", own):
        either = "ширин" in own and re.search("площад|неорганиз", own)
        field = "size_m" if either or ("ширин" in own and "длин" not in own) else "diameter_m"
        return Guess(
            field if not length else "diameter_mm" if (length, field) == ("мм", "diameter_m") else "?"
        )
    if re.search("темпер|^темп$|^т(?:гвс|г)?(?:[о0]?с|градс?|к)$|^тгвс$", own):
        outside = re.search("окружающ|наружн|атмосферн", own)
        return Guess("" if outside else "temperature_k" if _KELVIN.search(words) else "temperature_c")
    for field, pattern in _MEASURES:
        if re.search(pattern, own):
            if field == "width_m" and "усть" in whole and "площад" not in own:
                field = "mouth_width_m"
            if field == "mouth_length_m" and "усть" not in whole:
                return Guess(STRANGE_UNIT)
            strange = length or (field == "speed_m_s" and re.search("/(?:ч|мин)", own))
            return Guess(STRANGE_UNIT if strange else field)
    return None


_MEASURES = [
    ("height_m", "высот|^нм?$"),
    ("speed_m_s", "скорост(?!.*ветра)|^[wv][о0]?м/с$"),
    ("angle", "^угол"),
    ("width_m", "ширин"),
    ("mouth_length_m", "^длина"),
    ("hours_year", "часов.*год|времяработы.*(?:год|ч/г)"),
]


def _label(own: str, whole: str) -> Guess | None:
    numbered = re.match("№|номер|nо?(?:$|ист|иза)|код", own) or own.endswith(("№", "номер"))
    named = re.search("наимен|назван", own)
    # A bare «Номер» or «Наименование» takes its subject from the heading above.
    subject = whole if re.fullmatch("№|номер|код|наименование|название|кодинаименование", own) else own
    if re.search("п/?п$|количеств|^число|колво|очистк", own) or "очист" in subject:
        return None
    if re.search(_SUBSTANCE, subject) and not re.search(_SOURCE, subject):
        return Guess("code" if "код" in own else "" if numbered else "substance")
    if "выделен" in subject:
        return None if numbered else Guess("equipment")
    if re.search("цех|участ|подразделен", subject) and not re.search(_SOURCE, subject):
        return Guess("workshop_name" if named and not numbered else "workshop", "цех" in subject)
    if re.match("тип|вид(?:ист|иза)", own):
        return Guess("kind", bool(re.search(_SOURCE, own)))
    if re.search(f"{_SOURCE}|карте", subject):
        if numbered or named:
            return Guess("number" if numbered else "name")
        return Guess("number", False) if re.fullmatch("источник(?:выброс[а-я]*)?|изав?", own) else None
    bare = {"код": "code", "№": "number", "номер": "number", "наименование": "name", "название": "name"}
    return Guess(bare[own], False) if own in bare else None
