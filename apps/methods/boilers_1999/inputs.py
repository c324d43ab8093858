"""What an ecologist knows of a boiler from its passport and its regime card."""

from typing import Any

from apps.common.errors import InputError
from apps.methods.boilers_1999.fuel import GAS, OIL, PASSPORT, FuelInputs
from apps.methods.boilers_1999.measurements import Measurement
from apps.methods.core import Term, choice, flag, number, rows
from apps.methods.core.inputs import Warn

STEAM = {"kind": "steam"}


def _graph(label: str, symbol: str, help: str, *, optional: bool = False) -> Any:
    return number(label, symbol, ge=1, le=10, mark="user", optional=optional, help=help)


class Boiler(FuelInputs):
    density_kg_m3: Term = number("Плотность газа", "ρ", "кг/м³", ge=0.5, le=3, when=PASSPORT, quarter="state")
    sulphur_mass_percent: Term = number(
        "Содержание серы в газе, кроме сероводорода",
        "S",
        "%",
        ge=0,
        le=5,
        when=PASSPORT,
        quarter="state",
        help="По массе: г/м³ из паспорта, делённые на плотность и на 10. Если серы нет, введите 0.",
    )
    h2s_mass_percent: Term = number(
        "Содержание сероводорода в газе",
        "H2S",
        "%",
        ge=0,
        le=30,
        when=PASSPORT,
        quarter="state",
        help="По массе. Если сероводорода нет, введите 0.",
    )
    oil_sulphur_mass_percent: Term = number(
        "Содержание серы в мазуте", "S^{r}", "%", ge=0, le=6, when=OIL, quarter="state", help="По массе."
    )
    vanadium_g_t: Term = number(
        "Содержание ванадия в мазуте",
        "G_{V}",
        "г/т",
        ge=0,
        le=2000,
        when=OIL,
        mark="user",
        help="По анализу мазута; 0,01 % по массе равна 100 г/т. Нужно для мазутной золы.",
    )
    vanadium_settled_share: Term = number(
        "Доля ванадия, оседающего на поверхностях нагрева", "η_{ос}", ge=0, le=0.5, default=0, when=OIL
    )

    kind: str = choice("Тип котла", {"hot_water": "водогрейный", "steam": "паровой"}, group="Котёл и горелки")
    steam_t_h: Term = number(
        "Наибольшая фактическая паропроизводительность",
        "D",
        "т/ч",
        gt=0,
        le=30,
        when=STEAM,
        quarter="state",
        help="Методика охватывает котлы до 30 т/ч.",
    )
    mean_steam_t_h: Term | None = number(
        "Средняя паропроизводительность",
        "D_{ср}",
        "т/ч",
        gt=0,
        le=30,
        optional=True,
        when=STEAM,
        quarter="state",
        help="Если не задана, считается пропорционально среднему расходу топлива.",
    )
    burner: str = choice(
        "Горелка",
        {
            "forced": "напорная дутьевая",
            "injection": "инжекционная (атмосферная)",
            "two_stage": "двухступенчатого сжигания",
        },
        when=GAS,
    )
    atomiser: str = choice("Форсунки", {"steam_mechanical": "паромеханические", "other": "прочие"}, when=OIL)
    cleaning_interval_h: str = choice(
        "Очистка конвективных поверхностей на ходу",
        {"12": "через 12 ч", "24": "через 24 ч", "48": "через 48 ч"},
        when={"kind": "hot_water", **OIL},
    )
    regime_card: bool = flag(
        "Котёл работает по режимной карте", help="Без карты выброс оксидов азота на 11–23 % больше."
    )
    hot_air_c: Term | None = number(
        "Температура горячего воздуха перед горелками",
        "t_{гв}",
        "°C",
        ge=-40,
        le=450,
        optional=True,
        help="Только при подогреве воздуха или рециркуляции дымовых газов.",
    )
    recirculation_percent: Term = number(
        "Степень рециркуляции дымовых газов", "r", "%", ge=0, le=30, default=0
    )
    staged_air_percent: Term = number(
        "Доля воздуха, подаваемого в промежуточную зону факела", "δ", "%", ge=0, le=40, default=0
    )
    q3_percent: Term | None = number(
        "Потери тепла от химического недожога",
        "q_{3}",
        "%",
        ge=0,
        le=10,
        optional=True,
        help="По режимной карте. Если не заданы, принимается 0,2 %.",
    )
    nox_coefficient: str = choice(
        "Коэффициент в формуле удельного выброса оксидов азота",
        {"0.0113": "0,0113", "0.013": "0,013 (для повторения прежних проектов)"},
        default="0.0113",
        when={"kind": "hot_water", **GAS},
    )

    furnace_from: str = choice(
        "Из паспорта котла известно",
        {"heat_release": "теплонапряжение топочного объёма", "volume": "объём топки"},
        default="heat_release",
        group="Топка: для бенз(а)пирена",
    )
    furnace_kw_m3: Term = number(
        "Теплонапряжение топочного объёма",
        "q_{v}",
        "кВт/м³",
        gt=0,
        le=5000,
        when={"furnace_from": "heat_release"},
    )
    furnace_m3: Term = number("Объём топки", "V_{т}", "м³", ge=0.001, le=500, when={"furnace_from": "volume"})
    excess_air: Term = number(
        "Коэффициент избытка воздуха на выходе из топки",
        "α_{т}",
        ge=1,
        le=3,
        help="По режимной карте или паспорту котла.",
    )
    load_factor: Term = _graph(
        "Коэффициент влияния нагрузки", "K_{д}", "По графику Е1 методики; 1 при номинальной нагрузке."
    )
    recirculation_factor: Term | None = _graph(
        "Коэффициент влияния рециркуляции",
        "K_{р}",
        "По графику Е2 методики. Нужен только при рециркуляции.",
        optional=True,
    )
    staging_factor: Term | None = _graph(
        "Коэффициент влияния ступенчатого сжигания",
        "K_{ст}",
        "По графику Е3 методики. Нужен только при ступенчатой подаче воздуха.",
        optional=True,
    )

    flue_temperature_c: Term | None = number(
        "Температура дымовых газов в устье трубы",
        "t_{г}",
        "°C",
        ge=20,
        le=600,
        optional=True,
        group="Дымовая труба",
        help="Если задана, расход газов считается и передаётся источнику выбросов.",
    )
    stack_excess_air: Term | None = number(
        "Коэффициент избытка воздуха в трубе",
        "α_{ух}",
        ge=1,
        le=6,
        optional=True,
        help="С учётом присосов. Если не задан, берётся как на выходе из топки.",
    )

    measurements: list[Measurement] = rows(
        "Измеренные концентрации",
        optional=True,
        group="Замеры",
        help="Для измеренного вещества замер заменяет расчёт; остальные вещества считаются по формулам.",
    )

    def review(self, warn: Warn) -> None:
        for index, row in enumerate(self.measurements):
            if any(row.substance == other.substance for other in self.measurements[:index]):
                raise InputError("это вещество уже есть в списке", f"measurements.{index}.substance")
        if self.recirculation_percent > 0:
            for name in ("hot_air_c", "recirculation_factor"):
                if getattr(self, name) is None:
                    raise InputError("при рециркуляции дымовых газов это поле нужно заполнить", name)
        if self.staged_air_percent > 0 and self.staging_factor is None:
            raise InputError("при ступенчатой подаче воздуха это поле нужно заполнить", "staging_factor")
        if self.mean_steam_t_h is not None and self.mean_steam_t_h > self.steam_t_h:
            raise InputError("средняя паропроизводительность больше наибольшей", "mean_steam_t_h")
        if self.hot_air_c is not None and self.hot_air_c < 30:
            warn("Воздух холоднее 30 °C уменьшил выброс оксидов азота. Без подогрева оставьте поле пустым.")
