"""The columns of a source table, and how each is told by its heading."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from apps.documents.reading.words import spaced, squeezed
from apps.exchange.tables.vocabulary import readings_of, spelt_out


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
    "active": Field("Действует"),
    "season": Field("Сезон работы"),
    "terrain": Field("Свой коэффициент рельефа"),
    "note": Field("Примечание"),
}
# The first words of each way to compute a jet, as the table of sources prints them.
JET_WORDS = {"as_given": "считать как задано", "widened": "скорость звука", "virtual": "виртуальный"}
FIELDS = {
    "number": Field("Номер источника"),
    "name": Field("Наименование источника"),
    "kind": Field("Тип источника"),
    "workshop": Field("Цех (номер или название)"),
    "workshop_name": Field("Название цеха"),
    "area_number": Field("№ участка"),
    "area_name": Field("Наименование участка"),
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
    "x2_m": Field("X2 (на восток), м"),
    "y2_m": Field("Y2 (на север), м"),
    "latitude": Field("Широта", "y_m"),
    "longitude": Field("Долгота", "x_m"),
    "latitude2": Field("Широта второго конца", "y2_m"),
    "longitude2": Field("Долгота второго конца", "x2_m"),
    "degrees": Field("Широта и долгота в одной ячейке", "x_m"),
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
EMITTED = ("code", "substance", "g_s", "t_year")
GAS = ("speed_m_s", "flow_m3_s", "temperature_c")
PLACE = ("height_m", "x_m", "y_m")
DEGREE_FIELDS = {"latitude", "longitude", "latitude2", "longitude2", "degrees"}
TEXTS = {"number", "name", "kind", "workshop", "workshop_name", "area_number", "area_name", "equipment"}
TEXTS |= {"code", "substance", "jet", "virtual_origin", "active", "season", "note"}
BEFORE_CLEANING = re.compile(
    r"доочистки|дог(?:оу|азоочистки)|безочистки|безучетаочистки|отходящ|образующ|выделяющ|наочистку"
    r"|отисточник[а-я]*выделен|^выделение"
)
OLD_DATUM = re.compile(r"\bск[\s-]?(?:42|95|63)|пулков|pulkovo", re.IGNORECASE)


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
    r"вертикальн|плотност|концентрац|г/н?м3|газоочист|степень|коэфф|годдостиж|примечан|пдк|обув"
    r"|класс|метод|(?:номер|№|наименование)режима|^режим"
)
_AXIS = re.compile(
    r"(?:(?:коорд|начал|конец|конц|центр)[а-я]*[.,]? ?(?:[а-я]{2,},? ){0,3})?([ху])[ _]?([12])?(?![а-я\d])"
)
_SECOND_END = (
    r"втор|2гоконц|конец(?!1)|(?:[ху]|широта|долгота)конца"
    r"|(?:^|[|]|координат[аы])конца(?:[ху|]|широт|долгот)"
)
_SOURCE = "источник|иза|^ист|(?:№|номер)ист"
_SUBSTANCE = "веществ|зв$|^зв|зв[|]|примес|ингредиент|вва$"
_OWN_NAMES = {squeezed(key): key for key in FIELDS.keys() - DEGREE_FIELDS}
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
    fields = {guess.field for guess in guesses}
    for index, (guess, parts) in enumerate(zip(guesses, headings, strict=True)):
        guesses[index] = _beside_others(guess, _own([spelt_out(part) for part in parts]), fields, sure)
    return _with_far_end_alike(guesses, headings)


def _beside_others(guess: Guess, own: str, fields: set[str], sure: set[str]) -> Guess:
    """What a heading means may depend on the other columns of its table."""
    if guess.field == "note" and "active" not in fields:
        return Guess()  # another program's remarks must not replace ours
    is_area = guess.field.startswith("workshop") and "участ" in own and "цех" not in own
    if is_area and not sure.isdisjoint(("workshop", "workshop_name")):
        return Guess("area_number" if re.match("№|номер|код", own) else "area_name")
    has_mouth = not fields.isdisjoint(("diameter_m", "diameter_mm", "size_m", "mouth_length_m", STRANGE_UNIT))
    if guess.field == "width_m" and not has_mouth and re.fullmatch("ширинам?", own):
        return Guess("size_m")
    return guess


def _with_far_end_alike(guesses: list[Guess], headings: Sequence[Sequence[str]]) -> list[Guess]:
    """«X (на север)» also tells the direction of a bare «Y», «X2» and «Y2»."""
    turned = {"x_m": "y_m", "y_m": "x_m", "x2_m": "y2_m", "y2_m": "x2_m"}
    pairs = [(g, parts) for g, parts in zip(guesses, headings, strict=True) if g.field in turned]
    if not any(axis_letter(parts) == {"x": "у", "y": "х"}[guess.field[0]] for guess, parts in pairs):
        return guesses
    return [
        guess._replace(field=turned[guess.field])
        if guess.field in turned and not names_direction(parts[-1])
        else guess
        for guess, parts in zip(guesses, headings, strict=True)
    ]


def names_direction(heading: str) -> bool:
    """Whether a coordinate's heading itself says where its axis points."""
    return heading in FIELDS or bool(re.search("восток|север", squeezed(spelt_out(heading))))


def axis_letter(parts: Sequence[str]) -> str:
    """The «х» or «у» of a coordinate's heading, in Cyrillic, or nothing."""
    found = (_AXIS.match(spaced(" ".join(_own_parts(way)))) for way in readings_of(parts))
    return next((axis[1] for axis in found if axis), "")


def _own(parts: Sequence[str]) -> str:
    return squeezed(" ".join(_own_parts(parts)))


def _own_parts(parts: Sequence[str]) -> Sequence[str]:
    """The lowest part, with the one above it if it is only a unit."""
    return parts[-2:] if parts and _ONLY_UNIT.fullmatch(squeezed(parts[-1])) else parts[-1:]


def _guess(parts: Sequence[str]) -> Guess:
    if _own(parts) in _OWN_NAMES:
        return Guess(_OWN_NAMES[_own(parts)])
    if is_for_reference(_own(parts)):
        return Guess()
    return next((guess for guess in map(_guess_levels, readings_of(parts)) if guess.field), Guess())


def _guess_levels(parts: Sequence[str]) -> Guess:
    own, whole = _own(parts), "|".join(map(squeezed, parts))
    words = spaced(" ".join(_own_parts(parts)))
    if "виртуальн" in own:
        return Guess()
    if "имперск" in own:
        return Guess(STRANGE_UNIT)
    rate = _MASS_RATE.search(spaced(parts[-1])) if parts else None
    if not own or (_UNREAD.search(own) and not rate):
        return Guess()
    return (
        _emission(rate, own, whole)
        or _degrees(own, whole)
        or _coordinate(words, own, whole, spaced(" ".join(parts)))
        or _measure(words, own, whole)
        or _label(own, whole)
        or Guess()
    )


def _emission(rate: re.Match[str] | None, own: str, whole: str) -> Guess | None:
    if rate:
        if re.search("уловлен|обезврежен|расходтоплива|расходгаза", whole):
            return Guess()
        mass, time = _SHORT.get(rate[2], rate[2]), "год" if rate[3] == "г" else _SHORT.get(rate[3], rate[3])
        sure = "итого" not in own and not BEFORE_CLEANING.search(whole)
        return Guess(_RATES.get(f"{rate[1] or ''}{mass}/{time}", STRANGE_UNIT), sure)
    if re.fullmatch("(?:максимальн|разов)[а-я]*выброс[а-я]*|мощностьвыброса", own):
        return Guess("g_s", False)
    if re.fullmatch("(?:валов|годов)[а-я]*выброс[а-я]*", own):
        return Guess("t_year", False)
    return None


def _degrees(own: str, whole: str) -> Guess | None:
    """Unsure, so that a table with both metres and degrees is read in metres."""
    subject = own if re.search("широт|долгот", own) else whole
    found = [name for name, word in (("latitude", "широт"), ("longitude", "долгот")) if word in subject]
    if len(found) == 2 or re.fullmatch(
        "(?:географическ[а-я]*|gрs)координат[а-я]*|координат[а-я]*(?:gрs|wgs84)", own
    ):
        return Guess("degrees", False)
    second = re.search(rf"{_SECOND_END}|(?:широта|долгота)2", whole)
    return Guess(found[0] + ("2" if second else ""), False) if found else None


def _coordinate(words: str, own: str, whole: str, all_words: str) -> Guess | None:
    axis = _AXIS.match(words)
    if not axis:
        return None
    if _LENGTH.search(all_words):
        return Guess(STRANGE_UNIT)
    # Surveyors' X points north.
    east = "восток" in own or (axis[1] == "х" and "север" not in own)
    second = axis[2] == "2" if axis[2] else bool(re.search(_SECOND_END, whole))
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
        is_air = "воздуха" in own and not re.search("выброс|выбрас|удаля|выход|усть|смес|гвс", whole)
        outside = is_air or re.search("окружающ|наружн|атмосферн", own)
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
    ("speed_m_s", "(?<!ветра)скорост(?!.*ветра)|^[wvω][о0]?м/с$"),
    ("angle", "^угол"),
    ("width_m", "ширин"),
    ("mouth_length_m", "^длина"),
    ("hours_year", "часов.*год|времяработыч(?:ас[а-я]*)?$|времяработы.*(?:год|ч/г)"),
]


def _label(own: str, whole: str) -> Guess | None:
    numbered = re.match("№|номер|nо?(?:$|ист|иза)|код", own) or own.endswith(("№", "номер"))
    named = re.search("наимен|назван", own)
    # A bare «Номер» or «Наименование» takes its subject from the heading above.
    subject = whole if re.fullmatch("№|номер|код|наименование|название|кодинаименование", own) else own
    if re.search("п/?п$|количеств|^число|колво|очистк", own) or "очист" in subject:
        return None
    if re.match("(?:№|номер)(?:иза|источник[а-я]{1,2}(?:выброс|загрязнен))", own):
        return Guess("number")  # whatever follows, such as «в который поступают вещества»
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
