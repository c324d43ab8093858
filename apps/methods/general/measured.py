"""A measured concentration times the flow of the gas."""

from apps.methods.core import Inputs, Sheet, Term, choice, code, hours, method, number, rows, text
from apps.methods.core.greenhouse import by_emissions
from apps.methods.shared.conditions import ZERO_C, annual_tonnes

BASES = {
    "actual": "фактические (при температуре газа)",
    "0": "нормальные (0 °C)",
    "20": "стандартные (20 °C)",
}
CLAUSE = "по результатам измерений"


class Sample(Inputs):
    code: str = code()
    highest_mg_m3: Term = number(
        "Наибольшая концентрация", "C_{макс}", "мг/м³", ge=0, le=3e6, quarter="state"
    )
    mean_mg_m3: Term | None = number(
        "Средняя концентрация",
        "C_{ср}",
        "мг/м³",
        ge=0,
        le=3e6,
        optional=True,
        quarter="state",
        help="Для валового выброса. Если не задана, берётся наибольшая.",
    )


class Measured(Inputs):
    protocol: str = text("Протокол измерений", help="Номер, дата и лаборатория.")
    flow_m3_s: Term = number("Расход газа", "V", "м³/с", gt=0, le=5000, quarter="state")
    flow_at: str = choice("Условия, к которым отнесён расход", BASES)
    temperature_c: Term = number("Температура газа", "t", "°C", ge=-60, le=1500, quarter="state")
    concentration_at: str = choice(
        "Условия, к которым отнесены концентрации",
        BASES,
        help="Расход и концентрации должны относиться к одному газу: оба к сухому или оба к влажному.",
    )
    hours_year: Term = hours()
    samples: list[Sample] = rows("Измеренные вещества")


@method(
    "measured",
    title="Измеренная концентрация и расход",
    document="Инструментальные измерения",
    summary="Выброс по протоколу: концентрация, умноженная на расход газа.",
    keywords="замер протокол лаборатория труба вентиляция",
    follows_document=False,
    greenhouse=by_emissions,
    example={
        "protocol": "Протокол № 1 (пример)",
        "flow_m3_s": 1.2,
        "flow_at": "actual",
        "temperature_c": 160,
        "concentration_at": "0",
        "hours_year": 5200,
        "samples": [{"code": "0337", "highest_mg_m3": 85, "mean_mg_m3": 60}],
    },
)
def measured(given: Measured, s: Sheet) -> None:
    flow = _flow_at(s, given, given.concentration_at, "V_{пр}", "Расход при условиях измерения концентраций")
    for index, sample in enumerate(given.samples):
        if any(sample.code == other.code for other in given.samples[:index]):
            s.refuse(f"вещество {sample.code} уже есть в списке", f"samples.{index}.code")
        mean = sample.highest_mg_m3 if sample.mean_mg_m3 is None else sample.mean_mg_m3
        if mean > sample.highest_mg_m3:
            s.refuse("средняя концентрация не может быть больше наибольшей", mean)
        mass = annual_tonnes(mean * flow * 1e-3, given.hours_year)
        s.emit(sample.code, sample.highest_mg_m3 * flow * 1e-3, mass, CLAUSE)
    actual = _flow_at(s, given, "actual", "V_{1}", "Расход газа в устье")
    s.set_outlet(flow_m3_s=actual, temperature_c=given.temperature_c)


def _flow_at(s: Sheet, given: Measured, wanted: str, symbol: str, title: str) -> Term:
    def kelvin(basis: str) -> Term | float:
        return ZERO_C + given.temperature_c if basis == "actual" else ZERO_C + int(basis)

    if wanted == given.flow_at:
        return given.flow_m3_s
    return s.step(
        symbol, given.flow_m3_s * kelvin(wanted) / kelvin(given.flow_at), "м³/с", title, "пересчёт единиц"
    )
