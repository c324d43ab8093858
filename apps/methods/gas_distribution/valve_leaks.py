"""Gas that escapes through valves and their flanges until the leak is mended."""

from apps.methods.core import Inputs, Sheet, Term, choice, hours, material, method, number, read_table
from apps.methods.core.greenhouse import FinishedSheet, GasBasis, LeakedGas, by_emissions
from apps.methods.core.inputs import Warn
from apps.methods.gas_distribution import DOCUMENT, composition
from apps.methods.gas_distribution.composition import ANALYSIS, METHANE, ODORANT, PASSPORT
from apps.methods.shared import gas as analysis
from apps.methods.shared.conditions import annual_tonnes
from apps.methods.shared.materials import GasAnalysis, MassShare

CLAUSE = "утечки арматуры"


class ValveLeaks(Inputs):
    valves: Term = number(
        "Число единиц запорно-регулирующей арматуры", "n_{1}", ge=1, le=100_000, whole=True, group="Арматура"
    )
    flanges_per_valve: Term = number("Число фланцев на одной единице", "n_{2}", ge=0, le=8, default=2)
    counting: str = choice(
        "Как учитывать фланцы",
        {
            "per_flange": "утечка арматуры на каждый фланец",
            "separate": "арматура и фланцы отдельно, фланцы по РД 39-0148306-413-88",
        },
        default="per_flange",
        help="Первый способ принят в проектах газораспределения; при двух фланцах он даёт вдвое больше.",
    )
    hours_year: Term | None = hours(
        "Время утечки за год",
        optional=True,
        help="Без него считается только максимальный выброс, чего достаточно для аварийного случая.",
    )

    gas_from: str = composition.gas_from()
    gas: GasAnalysis = material("Состав газа", when=ANALYSIS)
    methane_mass_percent: Term = composition.methane_share()
    others: list[MassShare] = composition.other_shares()
    odorant_mass_percent: Term = number(
        "Массовая доля одоранта (СПМ)",
        "c_{СПМ}",
        "%",
        ge=0,
        le=0.2,
        default=0,
        help="0,016 г/м³ при плотности 0,69 кг/м³ составляют 0,0023 %. Для газа без одоранта оставьте 0.",
    )
    density_kg_m3: Term | None = number(
        "Плотность газа",
        "ρ",
        "кг/м³",
        ge=0.5,
        le=3,
        optional=True,
        when=PASSPORT,
        help="Нужна только для объёмного расхода утечки; он получится при тех же условиях.",
    )

    def review(self, warn: Warn) -> None:
        if self.gas_from == "passport":
            composition.check_shares(self.methane_mass_percent, self.others, warn)
        else:
            composition.check_odorant(self.gas, self.odorant_mass_percent, "odorant_mass_percent")


def _gas_leaked(sheet: FinishedSheet) -> list[GasBasis]:
    if analysis := sheet.analysis():
        return [LeakedGas(annual_tonnes(sheet.step("M_{газ}"), sheet.number("hours_year")), analysis)]
    return by_emissions(sheet)


@method(
    "valve-leaks",
    title="Утечки через арматуру газопровода",
    document=DOCUMENT,
    summary="Наибольшая утечка газа и одоранта через задвижки, краны и их фланцы до её устранения.",
    keywords="задвижка кран фланец ЗРА запорная арматура неплотности утечка авария газопровод "
    "ГРС ГРП ГРПШ ПГБ метан одорант",
    release="accident",
    greenhouse=_gas_leaked,
    example={"valves": 36, "methane_mass_percent": 97, "odorant_mass_percent": 0.0023, "hours_year": 24},
)
def valve_leaks(given: ValveLeaks, s: Sheet) -> None:
    s.section("Утечка газа")
    rate, share = _rate_and_share(s, "valve", "")
    if given.counting == "separate":
        flange_rate, flange_share = _rate_and_share(s, "flange", "_{ф}")
        expression = (rate * share + flange_rate * flange_share * given.flanges_per_valve) * given.valves
    elif given.flanges_per_valve < 1:
        s.refuse("для арматуры без фланцев выберите раздельный учёт", given.flanges_per_valve)
    else:
        expression = rate * share * given.valves * given.flanges_per_valve
    leak = s.step("M_{газ}", expression / 3.6, "г/с", "Утечка газа", CLAUSE)

    if given.gas_from == "passport":
        rho = given.density_kg_m3
        percents = [(METHANE, given.methane_mass_percent), *analysis.listed_percents(given.others)]
    else:
        mu = analysis.molar_mass(s, given.gas)
        rho = analysis.density(s, given.gas, "20", mu)
        percents = list(analysis.mass_percents(s, given.gas, mu).items())
    if rho is not None:
        s.step("V_{1}", leak / (1000 * rho), "м³/с", "Объёмный расход утечки", CLAUSE)
    if given.odorant_mass_percent > 0:
        percents.append((ODORANT, given.odorant_mass_percent))

    s.section("Выбросы")
    mass = None if given.hours_year is None else annual_tonnes(leak, given.hours_year)
    analysis.emit_mixture(s, percents, leak, mass, CLAUSE)


def _rate_and_share(s: Sheet, item: str, index: str) -> tuple[Term, Term]:
    row = next(row for row in read_table(__file__, "leak_rates.csv") if row["item"] == item)
    where = row["source"], row["name"]
    return (
        s.lookup(f"A{index}", float(row["rate_kg_h"]), "кг/ч", "Расчётная утечка одного уплотнения", *where),
        s.lookup(f"a{index}", float(row["leaking_share"]), "", "Доля негерметичных уплотнений", *where),
    )
