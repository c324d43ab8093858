"""The one sentence that says what makes an exceedance."""

from apps.common.numbers import significant
from apps.common.text import plural
from apps.dispersion.labels import averaging_suffix
from apps.dispersion.study.result import Reading
from apps.dispersion.study.territory import PLACE_LABELS, Receptor
from apps.geodesy.axes import PLAIN_AXES, Axes

NAMED_SOURCES = 3
NAMED_FROM_PERCENT = 5  # of the plant's part


def explain(reading: Reading, place: Receptor, limit_name: str = "ПДК", axes: Axes = PLAIN_AXES) -> str:
    """Which sources and which members of a group make the share at a place, and how much is background."""
    unit = "ОБУВ" if limit_name == "ОБУВ" else "ПДК"
    subject = "Группа суммации" if reading.mg_m3 is None else "Вещество"
    allowed = place.allowed_share or 1.0
    total = f"{_over(reading.share, allowed)} {unit} {_where(place, axes)}"
    total += f" при допустимом уровне {significant(allowed)} {unit}"
    background = (
        f"фон — {_share(reading.background_share)}" if reading.background_share else "фон не добавлен"
    )
    sentence = f"{subject} {reading.code}{averaging_suffix(reading.averaging)}: {total}, из них "
    sentence += f"{_plant(reading)}, {background}"
    if reading.members:
        sentence += f"; по веществам: {_members(reading)}"
    return f"{sentence}."


def _share(value: float) -> str:
    return significant(value, 3)


def _over(share: float, allowed: float) -> str:
    """Has as many digits as it takes for the share not to read as the allowed one."""
    digits = 3
    while digits < 7 and significant(share, digits) == significant(allowed, digits):
        digits += 1
    return significant(share, digits)


def _where(place: Receptor, axes: Axes) -> str:
    name = f"«{place.name}», " if place.name else ""
    x, y = axes.shown(round(place.x_m), round(place.y_m))
    return f"{PLACE_LABELS[place.kind]} ({name}x = {x}, y = {y})"


def _plant(reading: Reading) -> str:
    parts = reading.contributions
    if not parts:
        return "предприятие не даёт ничего"
    named = parts[:1] + [part for part in parts[1:NAMED_SOURCES] if part.percent >= NAMED_FROM_PERCENT]
    others = len(parts) - len(named) + reading.rest_sources
    own = sum(part.share for part in parts) + reading.rest_share
    mode = f" в режиме «{reading.mode}»" if reading.mode else ""
    if len(named) == 1 and not others:
        return f"источник {named[0].source}{mode} даёт {_share(own)}"
    listed = [f"источник {part.source} — {_share(part.share)}" for part in named]
    if others:
        rest = sum(part.share for part in parts[len(named) :]) + reading.rest_share
        listed.append(f"ещё {plural(others, 'источник', 'источника', 'источников')} — {_share(rest)}")
    return f"предприятие{mode} даёт {_share(own)} ({', '.join(listed)})"


def _members(reading: Reading) -> str:
    listed = []
    for member in sorted(reading.members, key=lambda member: -member.share):
        background = (
            f" (в том числе фон {_share(member.background_share)})" if member.background_share else ""
        )
        listed.append(f"{member.code} — {_share(member.share)}{background}")
    return ", ".join(listed)
