"""Welding and surfacing, by the material used or by the process: section 5, tables 1 and 3."""

from apps.common.errors import InputError
from apps.methods.core import (
    Inputs,
    Sheet,
    Term,
    choice,
    code,
    flag,
    hours,
    method,
    number,
    read_table,
    rows,
    text,
)
from apps.methods.core.greenhouse import BurntMass, FinishedSheet, GasBasis, NoGasBasis
from apps.methods.core.inputs import Warn
from apps.methods.shared import workplace
from apps.methods.shared.conditions import check_period
from apps.methods.shared.workplace import NOX, Workplace
from apps.methods.welding import DOCUMENT
from apps.methods.welding.fumes import FumeFactor, WorkDone, emit_fumes, room_settling, tabulated

PROCESSES = {
    "electrode": "ручная дуговая сварка или наплавка электродами из списка",
    "wire": "сварка проволокой или под флюсом из списка",
    "certificate": "материал не из списка, по его сертификату",
    "acetylene": "газовая сварка ацетиленом",
    "propane": "газовая сварка пропан-бутановой смесью",
    "butt": "контактная сварка, стыковая или линейная",
    "spot": "контактная точечная сварка",
    "friction": "сварка трением",
}
ELECTRODE_USES = {
    "steel": "сварка стали",
    "surfacing": "наплавка на сталь",
    "cast_iron": "сварка чугуна",
    "aluminium": "сварка алюминия",
}
WIRE_USES = {
    "cored_wire": "порошковая проволока без газовой защиты",
    "solid_wire": "проволока в углекислом газе",
    "flux": "плавленый флюс",
}
# Table 3: the unit of each process's factors, and the factors by code.
PROCESS_FACTORS = {
    "acetylene": ("г/кг", {NOX: 22.0}),
    "propane": ("г/кг", {NOX: 15.0}),
    "butt": ("г/(с·кВт)", {"0123": 8.97e-5, "0143": 0.28e-5}),
    "spot": ("г/(с·кВт)", {"0123": 1.35e-5, "0143": 0.04e-5}),
    "friction": ("г/см²", {"0337": 0.008}),
}
ALUMINIUM_OXIDE_G_KG = 0.06
CERTIFICATE = {"process": "certificate"}
BY_MASS = {"process": ("electrode", "wire", "certificate", "acetylene", "propane")}
BY_POWER = {"process": ("butt", "spot")}
BY_AREA = {"process": "friction"}


def _marks(uses: dict[str, str]) -> dict[str, str]:
    listed = (row for row in read_table(__file__, "materials.csv") if row["use"] in uses)
    return {row["material"]: f"{row['material']}, {uses[row['use']]}" for row in listed}


ELECTRODES, WIRES = _marks(ELECTRODE_USES), _marks(WIRE_USES)


class CertifiedFume(Inputs):
    code: str = code()
    g_kg: Term = number("Удельное выделение", "K", "г/кг", gt=0, le=200)
    solid: bool = flag("Твёрдое вещество")


class WeldingPost(Inputs):
    process: str = choice("Вид сварки", PROCESSES, default="electrode")
    electrode: str = choice("Марка электродов", ELECTRODES, when={"process": "electrode"})
    wire: str = choice("Марка проволоки или флюса", WIRES, when={"process": "wire"})
    certificate: str = text("Марка материала и его сертификат", when=CERTIFICATE)
    fumes: list[CertifiedFume] = rows(
        "Выделения по сертификату",
        compact=True,
        optional=True,
        when=CERTIFICATE,
        help="Перечислите составляющие сварочного аэрозоля и газы. Аэрозоль в целом не вносите.",
    )
    nox_g_kg: Term | None = number(
        "Оксиды азота по сертификату, в пересчёте на NO2",
        "K_{NOx}",
        "г/кг",
        gt=0,
        le=200,
        optional=True,
        when=CERTIFICATE,
    )
    aluminium: bool = flag("Сваривается алюминий", when={"process": ("acetylene", "propane")})
    kg_h: Term = number("Наибольший расход материала или газа", "B_{ч}", "кг/ч", gt=0, le=200, when=BY_MASS)
    kg_year: Term = number(
        "Расход материала или газа за год",
        "B_{год}",
        "кг",
        ge=0,
        le=1e6,
        when=BY_MASS,
        quarter="sum",
        help="На один пост.",
    )
    power_kw: Term = number("Мощность машины", "N", "кВт", gt=0, le=2000, when=BY_POWER)
    hours_year: Term = hours(when=BY_POWER)
    cm2_h: Term = number("Наибольшая площадь стыков за час", "S_{ч}", "см²/ч", gt=0, le=1e6, when=BY_AREA)
    cm2_year: Term = number(
        "Площадь стыков за год", "S_{год}", "см²", ge=0, le=1e10, when=BY_AREA, quarter="sum"
    )

    busy_s: Term = workplace.busy_seconds()
    stubs_percent: Term = number(
        "Огарки электродов",
        "n_{ог}",
        "%",
        ge=0,
        le=30,
        default=0,
        when={"process": ("electrode", "certificate")},
        mark="user",
        help="В документе огарки не вычитаются. В российских расчётах принимают 15 %.",
    )
    settling: Term = room_settling()
    hood: bool = workplace.hood_flag()
    hood_percent: Term = workplace.hood_share()

    def review(self, warn: Warn) -> None:
        if self.process != "certificate":
            return
        codes = [row.code for row in self.fumes]
        workplace.check_distinct(codes, "fumes")
        if self.nox_g_kg is None and not codes:
            raise InputError("нужна хотя бы одна строка", "fumes")
        if self.nox_g_kg is not None and {"0301", "0304"} & set(codes):
            raise InputError("оксиды азота уже есть в списке и были бы учтены дважды", "nox_g_kg")


def _gas_burnt(sheet: FinishedSheet) -> list[GasBasis]:
    process = sheet.choice("process")
    if process == "acetylene":
        raise NoGasBasis("для ацетилена в таблице топлив нет коэффициента")
    return [BurntMass(sheet.number("kg_year") / 1000, "propane_butane")] if process == "propane" else []


@method(
    "welding",
    title="Сварка и наплавка",
    document=DOCUMENT,
    summary="По марке электродов, проволоки или флюса, по сертификату или по виду сварки; с местным отсосом.",
    keywords="сварка сварочный пост сварочные работы электроды УОНИ МР-3 АНО ОЗС проволока флюс "
    "полуавтомат газовая ацетилен контактная наплавка",
    greenhouse=_gas_burnt,
    example={"electrode": "УОНИ-13/55", "kg_h": 1.2, "kg_year": 300},
)
def welding(given: WeldingPost, s: Sheet) -> None:
    s.section("Удельные выделения и объём работ")
    factors, work = _factors(given, s), _work(given, s)
    emit_fumes(s, factors, work, given.busy_s, Workplace(given.hood_percent, given.settling))


def _factors(given: WeldingPost, s: Sheet) -> list[FumeFactor]:
    if given.process == "certificate":
        factors = [FumeFactor(row.code, row.g_kg, row.solid) for row in given.fumes]
        if given.nox_g_kg is not None:
            factors.append(FumeFactor(NOX, given.nox_g_kg, solid=False))
        return factors
    if given.process in PROCESS_FACTORS:
        unit, values = PROCESS_FACTORS[given.process]
        if given.aluminium:
            values = {**values, "0101": ALUMINIUM_OXIDE_G_KG}
        return [
            tabulated(s, code, value, unit, 3, PROCESSES[given.process]) for code, value in values.items()
        ]
    mark = given.electrode or given.wire
    listed = [row for row in read_table(__file__, "materials.csv") if row["material"] == mark]
    name = (ELECTRODES | WIRES)[mark]
    return [tabulated(s, row["code"], float(row["g_kg"]), "г/кг", 1, name) for row in listed]


def _work(given: WeldingPost, s: Sheet) -> WorkDone:
    if given.process in BY_POWER["process"]:
        return WorkDone(given.power_kw, given.power_kw * given.hours_year * 3600, "формулы (5.3), (5.4)")
    if given.process == "friction":
        check_period(s, given.cm2_h, given.cm2_year, "см²")
        return WorkDone(given.cm2_h / 3600, given.cm2_year, "формулы (5.5), (5.6)")
    hourly, yearly = given.kg_h, given.kg_year
    check_period(s, hourly, yearly, "кг")
    if given.stubs_percent is not None and given.stubs_percent > 0:
        burnt, clause = 1 - given.stubs_percent / 100, "вычет огарков"
        hourly = s.step("B′_{ч}", hourly * burnt, "кг/ч", "Наибольший расход без огарков", clause)
        yearly = s.step("B′_{год}", yearly * burnt, "кг", "Расход за период без огарков", clause)
    return WorkDone(hourly / 3600, yearly, "формулы (5.1), (5.2)")
