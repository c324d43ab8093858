"""Latitude and longitude as people and GPS receivers write them."""

import re
from contextlib import suppress
from typing import Literal

Angle = Literal["latitude", "longitude"]

_HEMISPHERES: dict[tuple[Angle, int], str] = {
    ("latitude", 1): r"N|[СC]\.?\s*Ш\.?|[СC]",
    ("latitude", -1): r"S|Ю\.?\s*Ш\.?|Ю",
    ("longitude", 1): r"[EЕ]|В\.?\s*Д\.?|В",
    ("longitude", -1): r"W|З\.?\s*Д\.?|З",
}
_WORDS = {"latitude": "широта", "longitude": "долгота"}
_LIMITS = {"latitude": 90, "longitude": 180}
_MARKS = str.maketrans("º˚⁰′’‘´`″”“−–,", "°°°'''''\"\"\"--.")
_PART = r"([0-9]+(?:\.[0-9]+)?)"
_ANGLE = re.compile(rf"([-+]?){_PART}(?:(?: ?[°:] ?| ){_PART}(?:(?: ?[':] ?| ){_PART} ?\"?| ?')?| ?°)?")


def parse_latitude(value: str | float) -> float:
    """Reads 51,7682 or 51°46′05,5″ с. ш., N51 46.092 and the like. Raises ValueError with a Russian cause."""
    return _parse(str(value), "latitude")


def parse_longitude(value: str | float) -> float:
    return _parse(str(value), "longitude")


def parse_place(text: str) -> tuple[float, float]:
    """A latitude and a longitude written together. Unless hemispheres say otherwise, latitude is first."""
    # A bare comma parts the two only where it cannot be a decimal one.
    comma = "," if re.search(r"[0-9]\.[0-9]", text) else r",(?![0-9])"
    places = set()
    for gap in re.finditer(rf"\s*(?:[;/]|{comma})\s*|\s+", text[:200]):
        first, second = text[: gap.start()], text[gap.end() :]
        # Both halves are written alike, which settles where «51 46 05 55 05 49» parts.
        alike = len(re.findall(_PART, first.translate(_MARKS))) == len(
            re.findall(_PART, second.translate(_MARKS))
        )
        if angle_named_by(first) == "longitude":
            first, second = second, first
        if alike:
            with suppress(ValueError):
                places.add((parse_latitude(first), parse_longitude(second)))
    if len(places) != 1:
        raise ValueError(f"«{text.strip()[:60]}» — не широта и долгота: нужно, например, 51,7682; 55,0970")
    return places.pop()


def angle_named_by(text: str) -> Angle | None:
    """Which of the two a value says that it is, by its hemisphere. A bare number does not say."""
    return _without_hemisphere(text)[1]


def is_written_as_degrees(text: str) -> bool:
    """Whether it is an angle by its very form. A bare number may just as well be metres."""
    rest, angle, _ = _without_hemisphere(text)
    return bool(_ANGLE.fullmatch(rest)) and (angle is not None or "°" in rest)


def degrees_text(latitude: float, longitude: float) -> str:
    """To a hundredth of a second, which is 0.3 m."""
    north, east = "с" if latitude >= 0 else "ю", "в" if longitude >= 0 else "з"
    return f"{_sexagesimal(latitude)} {north}. ш., {_sexagesimal(longitude)} {east}. д."


def _sexagesimal(angle: float) -> str:
    minutes, hundredths = divmod(round(abs(angle) * 360_000), 6000)
    return f"{minutes // 60}°{minutes % 60:02}′{hundredths // 100:02},{hundredths % 100:02}″"


def _without_hemisphere(text: str) -> tuple[str, Angle | None, int]:
    plain = " ".join(text.upper().translate(_MARKS).replace("''", '"').split())
    for (angle, sign), letters in _HEMISPHERES.items():
        if found := re.fullmatch(rf"(?:{letters}) ?([0-9].*)|(.*[0-9°'\"]) ?(?:{letters})", plain):
            return found[1] or found[2], angle, sign
    return plain, None, 1


def _parse(text: str, angle: Angle) -> float:
    quoted = f"«{text.strip()[:40]}»"
    if re.fullmatch(r"-?[0-9](?:[.,][0-9]+)?[eE][-+][0-9]{1,2}", text.strip()):  # a spreadsheet's 5,17E+01
        text = f"{float(text.replace(',', '.')):.10f}"
    rest, named, sign = _without_hemisphere(text)
    found = _ANGLE.fullmatch(rest)
    if not found or (named and found[1]):
        raise ValueError(f"{quoted} — не {_WORDS[angle]}: нужно, например, 51,7682 или 51°46′05,5″")
    if named not in (None, angle):
        raise ValueError(f"{quoted} — не {_WORDS[angle]}: широта и долгота перепутаны местами")
    parts = [part for part in found.groups()[1:] if part]
    if any("." in part for part in parts[:-1]) or any(float(part) >= 60 for part in parts[1:]):
        raise ValueError(f"{quoted}: минуты и секунды должны быть меньше 60, а дробь — только в конце")
    value = sum(float(part) / 60**index for index, part in enumerate(parts))
    if value > _LIMITS[angle]:
        raise ValueError(f"{quoted}: {_WORDS[angle]} не бывает больше {_LIMITS[angle]}°")
    return float(-value if found[1] == "-" else sign * value)
