"""Inputs that the formulas take, but that whoever signs the result must know about."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from apps.common.numbers import significant
from apps.common.text import UNCHECKED, spelling_key
from apps.dispersion.mouth import SOUND_M_S, flow_contradicts
from apps.dispersion.scenario import Climate, Scenario, Season, Source
from apps.dispersion.stack import HOT_FROM_K, LOWEST_HEIGHT_M, mouth_area_m2, mouth_of, overheat_k, stack

Kind = Literal[
    "supersonic",
    "too_hot",
    "near_jump",
    "colder_than_air",
    "height_raised",
    "flow_mismatch",
    "no_flow",
    "wind_raised",
    "no_winter_air",
    "similar_modes",
    "widened",
    "virtual",
]

HOTTEST_C = 3000
LEAST_MAX_WIND_M_S = 6.0  # МРР-2017 only
NEAR_JUMP_K = 1.0
_NO_VIRTUAL_SOURCE = (
    "МРР-2017 (гл. XII) заменяет такой источник виртуальным; здесь он рассчитан по обычным формулам "
    "с заданными значениями, вне области их применения"
)


class Flag(NamedTuple):
    source: str | None  # None when it concerns the whole scenario
    kind: Kind
    text: str  # a whole Russian sentence that names the source


def max_wind_m_s(scenario: Scenario) -> float:
    given = scenario.climate.max_wind_m_s
    return max(given, LEAST_MAX_WIND_M_S) if scenario.standard == "mrr-2017" else given


def flags_of(scenario: Scenario) -> list[Flag]:
    climate, seasons = scenario.climate, scenario.seasons
    flags = []
    if max_wind_m_s(scenario) > climate.max_wind_m_s:
        text = (
            f"Наибольшая скорость ветра {significant(climate.max_wind_m_s)} м/с повышена до 6 м/с, "
            f"наименьшей по МРР-2017 ({UNCHECKED})."
        )
        flags.append(Flag(None, "wind_raised", text))
    if "winter" in seasons and climate.winter_air_temperature_c is None:
        text = "Зимняя температура воздуха не задана: зимние источники рассчитаны при летней."
        flags.append(Flag(None, "no_winter_air", text))
    flags += _similar_modes(scenario.modes)
    for source in scenario.sources:
        own_seasons = [source.season] if source.season else seasons
        for kind, text in (
            *_substitute(source),
            *_mouth(source),
            *_temperature(source, climate, own_seasons),
        ):
            flags.append(Flag(source.number, kind, f"Источник {source.number}: {text}."))
    return list(dict.fromkeys(flags))


def _similar_modes(modes: list[str]) -> Iterator[Flag]:
    """Sources of different modes are never summed, so a second spelling of a mode lowers the result."""
    spelt: dict[str, str] = {}
    for mode in modes:
        if (first := spelt.setdefault(spelling_key(mode), mode)) != mode:
            text = (
                f"Режимы «{first}» и «{mode}» считаются разными, и их выбросы не суммируются. "
                "Если это один режим, назовите его везде одинаково."
            )
            yield Flag(None, "similar_modes", text)


def _substitute(source: Source) -> Iterator[tuple[Kind, str]]:
    real, mouth = source.real_mouth, mouth_of(source)
    if real is None:
        return
    diameter, speed = significant(mouth.diameter_m, 3), significant(mouth.speed_m_s, 4)
    if real.replaced_by == "widened":
        text = f"скорость выхода {significant(real.speed_m_s or 0, 4)} м/с выше скорости звука"
        yield (
            "widened",
            f"{text}; в расчёт приняты {speed} м/с и устье, расширенное до {diameter} м при том же расходе",
        )
        return
    heat = "" if source.temperature_c is None else f", температура {significant(source.temperature_c)} °C"
    text = f"высота {significant(source.height_m)} м, диаметр {diameter} м, скорость {speed} м/с{heat}"
    origin = real.origin.strip().rstrip(".") or "не указано"
    yield (
        "virtual",
        f"в расчёт принят виртуальный источник, заданный пользователем ({text}); основание: {origin}",
    )


def _mouth(source: Source) -> Iterator[tuple[Kind, str]]:
    speed = mouth_of(source).speed_m_s
    if speed > SOUND_M_S:
        text = f"скорость выхода {significant(speed, 4)} м/с выше скорости звука ({SOUND_M_S} м/с)"
        yield "supersonic", f"{text}. {_NO_VIRTUAL_SOURCE}"
    if source.temperature_c is not None and source.temperature_c > HOTTEST_C:
        text = f"температура газа {significant(source.temperature_c)} °C выше {HOTTEST_C} °C"
        yield "too_hot", f"{text}. {_NO_VIRTUAL_SOURCE}"
    if source.height_m < LOWEST_HEIGHT_M:
        yield "height_raised", f"высота {significant(source.height_m)} м принята равной 2 м"
    given_speed, given_flow, area = source.speed_m_s or 0.0, source.flow_m3_s or 0.0, mouth_area_m2(source)
    if flow_contradicts(given_speed, given_flow, area):
        implied = significant(given_speed * area, 4)
        text = f"скорости {significant(given_speed)} м/с отвечает расход {implied} м³/с"
        yield "flow_mismatch", f"{text}, а задан {significant(given_flow)} м³/с; принят заданный расход"


def _temperature(source: Source, climate: Climate, seasons: list[Season]) -> Iterator[tuple[Kind, str]]:
    if source.temperature_c is None:
        return
    mouth = mouth_of(source)
    overheats = [overheat_k(source, climate, season) for season in seasons]
    if mouth.flow_m3_s == 0:
        if max(overheats) >= HOT_FROM_K:
            yield "no_flow", "расход газа не задан, поэтому температура не учтена и выброс считается холодным"
        return
    if min(overheats) < -HOT_FROM_K:
        text = f"газ холоднее воздуха на {significant(-min(overheats), 3)} °C"
        yield "colder_than_air", f"{text}; принято ΔT = 0, опускание струи не учтено"
    for overheat in overheats:
        if abs(overheat - HOT_FROM_K) <= NEAR_JUMP_K:
            cold = stack(climate.a, source.height_m, mouth, 0.0)
            hot = stack(climate.a, source.height_m, mouth, HOT_FROM_K)
            ratio = max(hot.cm_mg_m3 / cold.cm_mg_m3, cold.cm_mg_m3 / hot.cm_mg_m3)
            if ratio > 1.05:
                shown = significant(overheat, 3)
                text = f"перегрев ΔT = {shown} °C близок к границе холодного и нагретого выброса"
                jump = f"наибольшая концентрация меняется скачком в {significant(ratio, 2)} раза"
                yield "near_jump", f"{text} (0,5 °C), где {jump}; проверьте температуру"
