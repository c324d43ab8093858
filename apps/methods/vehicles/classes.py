"""A class of vehicles. The method's tables of factors were not found, so the user types them."""

from typing import Any

from apps.common.errors import InputError
from apps.methods.core import Inputs, Term, choice, number, rows, text
from apps.methods.core.inputs import Warn

NOX = "NOx"
POLLUTANTS = {
    "0337": "CO",
    NOX: "NOx",
    "2704": "CH, бензин",
    "2732": "CH, дизель",
    "0410": "CH, газ (метан)",
    "0328": "сажа",
    "0330": "SO2",
    "0184": "свинец",
}
SEASONS = {"warm": "тёплый период", "transitional": "переходный период", "cold": "холодный период"}
SEASON_INDEX = {"warm": "Т", "transitional": "П", "cold": "Х"}


def _warmup_rate(season: str) -> Any:
    symbol = f"m_{{пр}}^{{{SEASON_INDEX[season]}}}"
    return number(f"Прогрев, {SEASONS[season]}", symbol, "г/мин", ge=0, le=500, optional=True)


def _run_rate(season: str) -> Any:
    symbol = f"m_{{L}}^{{{SEASON_INDEX[season]}}}"
    return number(f"Пробег, {SEASONS[season]}", symbol, "г/км", ge=0, le=1000, optional=True)


def _warmup_time(season: str) -> Any:
    symbol = f"t_{{пр}}^{{{SEASON_INDEX[season]}}}"
    return number(f"Время прогрева, {SEASONS[season]}", symbol, "мин", ge=0, le=120, optional=True)


class VehicleFactors(Inputs):
    pollutant: str = choice("Вещество", POLLUTANTS)
    warm_warmup_g_min: Term | None = _warmup_rate("warm")
    transitional_warmup_g_min: Term | None = _warmup_rate("transitional")
    cold_warmup_g_min: Term | None = _warmup_rate("cold")
    warm_run_g_km: Term | None = _run_rate("warm")
    transitional_run_g_km: Term | None = _run_rate("transitional")
    cold_run_g_km: Term | None = _run_rate("cold")
    idle_g_min: Term | None = number("Холостой ход", "m_{хх}", "г/мин", ge=0, le=500, optional=True)


class VehicleClass(Inputs):
    material_kind = "vehicle"
    material_of = "класса машин"

    document: str = text(
        "Откуда взяты удельные выбросы",
        mark="user",
        help="Таблиц методики в программе нет. Укажите документ, таблицы и строку для этого класса машин.",
    )
    factors: list[VehicleFactors] = rows(
        "Удельные выбросы одной машины",
        compact=True,
        help="Заполните периоды, в которые машины работают. Для проезда достаточно пробеговых выбросов. "
        "Пустые значения переходного периода берутся от холодного.",
    )
    warm_warmup_min: Term | None = _warmup_time("warm")
    transitional_warmup_min: Term | None = _warmup_time("transitional")
    cold_warmup_min: Term | None = _warmup_time("cold")
    transitional_share: Term = number(
        "Доля от выбросов холодного периода",
        "k_{П}",
        gt=0,
        le=1,
        default=0.9,
        mark="unchecked",
        help="Для незаполненного переходного периода. Оксиды азота берутся без неё.",
    )

    def review(self, warn: Warn) -> None:
        seen = set()
        for index, row in enumerate(self.factors):
            if row.pollutant in seen:
                raise InputError("это вещество уже есть в списке", f"factors.{index}.pollutant")
            seen.add(row.pollutant)
