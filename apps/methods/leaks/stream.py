"""The stream that leaks: its composition, its density, and the split of a leak into substances."""

from typing import NamedTuple

from apps.common.errors import InputError
from apps.methods.core import Inputs, Sheet, Term, check_total, choice, hours, material, number, rows
from apps.methods.core.inputs import Warn
from apps.methods.shared.gas import density, emit_mixture, listed_percents, mass_percents, molar_mass
from apps.methods.shared.materials import GasAnalysis, Liquid, MassShare

DOCUMENT = "РД 39-0148306-413-88"
SHARES = {"composition": "shares"}


class Stream(Inputs):
    composition: str = choice(
        "Как задан состав потока",
        {"gas": "анализ газа", "liquid": "жидкость с составом паров", "shares": "массовые доли веществ"},
        group="Поток",
        help="Один расчёт — один поток. Для потока другого состава заведите ещё один источник выделения.",
    )
    gas: GasAnalysis | None = material("Газ", when={"composition": "gas"})
    liquid: Liquid | None = material("Жидкость", when={"composition": "liquid"})
    shares: list[MassShare] = rows("Загрязняющие вещества в потоке", when=SHARES)
    inert_percent: Term | None = number(
        "Массовая доля остальных веществ",
        "c_{ост}",
        "%",
        ge=0,
        le=100,
        default=0,
        when=SHARES,
        help="Вода, азот, диоксид углерода, водород. Вместе с загрязняющими должно получиться 100 %.",
    )
    hours_year: Term = hours(help="Время, когда оборудование находится под давлением.")

    def review(self, warn: Warn) -> None:
        if self.inert_percent is not None:
            check_total([self.inert_percent, *(row.mass_percent for row in self.shares)], warn, "shares")
        if self.liquid is not None and not self.liquid.vapour:
            raise InputError(
                "у жидкости не задан состав паров: дополните её или задайте массовые доли", "liquid"
            )


class ValveStream(Stream):
    """For leaks that the document gives by volume, separately for a gas and for a liquid."""

    phase: str | None = choice("Состояние потока", {"gas": "газ", "liquid": "жидкость"}, when=SHARES)
    density_kg_m3: Term | None = number(
        "Плотность потока",
        "ρ",
        "кг/м³",
        ge=0.08,
        le=2000,
        when=SHARES,
        help="Для газа — при 20 °C и атмосферном давлении.",
    )

    @property
    def is_gas(self) -> bool:
        return (self.phase or self.composition) == "gas"

    def review(self, warn: Warn) -> None:
        super().review(warn)
        least, most = (0.08, 6) if self.is_gas else (400, 2000)
        if self.density_kg_m3 is not None and not least <= self.density_kg_m3.value <= most:
            cause = (
                "у газа при атмосферном давлении не больше 6" if self.is_gas else "у жидкости не меньше 400"
            )
            raise InputError(f"плотность {cause} кг/м³", "density_kg_m3")


class Composition(NamedTuple):
    percents: list[tuple[str, Term]]  # by mass, with the code of each pollutant
    mu: Term | None = None  # of a gas


def describe_stream(s: Sheet, given: Stream) -> Composition:
    s.section("Поток")
    if given.gas is not None:
        mu = molar_mass(s, given.gas)
        percents = mass_percents(s, given.gas, mu)
        if not percents:
            s.refuse("в этом газе нет загрязняющих веществ", "gas")
        return Composition(list(percents.items()), mu)
    if given.liquid is None:
        return Composition(listed_percents(given.shares))
    s.warn(
        "Утечка жидкости принята испарившейся целиком и разделена по составу паров. "
        "Если известен состав самой жидкости, задайте его массовыми долями."
    )
    return Composition(listed_percents(given.liquid.vapour))


def stream_density(s: Sheet, given: Stream, stream: Composition, typed: Term | None) -> Term:
    """kg/m³: the typed one, or else that of the material, a gas being at 20 °C."""
    if typed is not None:
        return typed
    if given.gas is not None:
        return density(s, given.gas, "20", stream.mu)
    if given.liquid is None or given.liquid.density_t_m3 is None:
        s.refuse("утечка дана в объёме, поэтому у жидкости нужна плотность", "liquid")
    return s.step("ρ", given.liquid.density_t_m3 * 1000, "кг/м³", "Плотность жидкости", "пересчёт единиц")


def emit_leak(s: Sheet, given: Stream, stream: Composition, kg_h: Term) -> None:
    """The document stops at kg/h of the stream; the split and the year's mass follow from it."""
    s.section("Выбросы")
    leak = s.step("Y", kg_h, "кг/ч", "Суммарная утечка", "п. 1.5")
    rate = s.step("M", leak / 3.6, "г/с", "Утечка в секунду", "пересчёт единиц")
    mass = s.step("G", leak * given.hours_year * 1e-3, "т", "Утечка за время работы", "пересчёт единиц")
    emit_mixture(s, stream.percents, rate, mass, "по составу потока")
