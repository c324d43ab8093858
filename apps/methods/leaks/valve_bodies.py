"""Formulas 1–3: what passes the body and the gland of a valve, by its pressure."""

from apps.methods.core import Sheet, Term, method, number
from apps.methods.core.greenhouse import leaked_mass
from apps.methods.leaks.stream import DOCUMENT, ValveStream, describe_stream, emit_leak, stream_density
from apps.methods.shared.conditions import gauge_mpa, pressure_kind


class ValveBodies(ValveStream):
    count: Term = number("Количество арматуры", "n", "шт.", ge=0, le=1e6, whole=True, group="Арматура")
    pressure_mpa: Term = number(
        "Давление в арматуре",
        "P",
        "МПа",
        gt=0,
        le=100,
        quarter="state",
        help="Формулы действуют при избыточном давлении от 0,883 до 3,923 МПа для газа "
        "и от 0,98 до 3,983 МПа для жидкости.",
    )
    pressure_kind: str = pressure_kind()


@method(
    "leaks-valve-bodies",
    title="Утечки через корпус и сальник арматуры по давлению",
    document=DOCUMENT,
    summary="Оценка плотности исправной арматуры по испытаниям воздухом и керосином, примерно от 1 до 4 МПа.",
    keywords="арматура ЗРА задвижка вентиль кран плотность сальник давление утечки неплотности",
    greenhouse=leaked_mass,
    example={
        "composition": "gas",
        "gas": {"methane_percent": 96, "ethane_percent": 2.5, "nitrogen_percent": 1.5},
        "hours_year": 8760,
        "count": 24,
        "pressure_mpa": 1.6,
        "pressure_kind": "gauge",
    },
)
def valve_bodies(given: ValveBodies, s: Sheet) -> None:
    stream = describe_stream(s, given)
    density = stream_density(s, given, stream, given.density_kg_m3)
    s.section("Утечка")
    pressure = gauge_mpa(s, given.pressure_mpa, given.pressure_kind)
    at = round(pressure.value, 3)  # the limits are 9, 10, 23 and 40 kgf/cm², printed to three places
    if given.is_gas:
        if not 0.883 <= at <= 3.923:
            s.refuse(_outside("формулы (1) и (2) действуют", "0,883 до 3,923"), given.pressure_mpa)
        leak, clause = (
            (5.825 * pressure - 4.141, "(1)") if at <= 2.256 else (16.197 * pressure - 27.54, "(2)")
        )
    else:
        if not 0.98 <= at <= 3.983:
            s.refuse(_outside("формула (3) действует", "0,98 до 3,983"), given.pressure_mpa)
        if at > 3.923:
            s.warn(
                "Предел формулы (3) напечатан как 3,983 МПа; вероятно, он равен 3,923 МПа, а давление выше."
            )
        leak, clause = 0.34 * pressure - 0.1332, "(3)"
    note = (
        f"Объём утечки {'воздуха' if given.is_gas else 'керосина'} принят за объём утечки потока. "
        "Вид давления в п. 4.6 не указан; принято избыточное."
    )
    volume = s.step("U", leak, "см³/мин", "Утечка одной единицы арматуры", f"п. 4.6, {clause}", note=note)
    emit_leak(s, given, stream, volume * 60 * given.count * density * 1e-6)


def _outside(formulas: str, span: str) -> str:
    return (
        f"{formulas} при избыточном давлении от {span} МПа (п. 4.6); при другом давлении выберите методику "
        "«Утечки через фланцы, арматуру и уплотнения валов»"
    )
