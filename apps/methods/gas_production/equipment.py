"""Fugitive emissions of one heat exchanger, pump or compressor: 3.10, table 5."""

from apps.methods.core import Inputs, Sheet, Term, choice, hours, material, method, read_table
from apps.methods.core.greenhouse import leaked_mass
from apps.methods.gas_production.guide import GUIDE, SAMPLE_CONDENSATE, emit_gas, emit_vapour, steady_mass
from apps.methods.gas_production.tables import cell_note
from apps.methods.shared.gas import molar_mass
from apps.methods.shared.materials import GasAnalysis, Liquid

TABLE = f"{GUIDE}, табл. 5"
_ROWS = read_table(__file__, "table5.csv")
_CELLS = {(row["equipment"], row["product_class"]): row for row in _ROWS}
_LIGHT = "gas_petrol_boiling_below_120C"
# The label of each product and its column.
_PRODUCTS = {
    "gas": ("газ", _LIGHT),
    "light": ("бензин, жидкости со средней температурой кипения ниже 120 °C", _LIGHT),
    "middle": (
        "керосин, дизельное топливо, жидкости, кипящие при 120–300 °C",
        "kerosene_diesel_boiling_120_300C",
    ),
    "heavy": ("нефть, мазут, жидкости, кипящие выше 300 °C", "oil_fuel_oil_boiling_above_300C"),
}


class Equipment(Inputs):
    equipment: str = choice(
        "Оборудование",
        {row["equipment"]: row["equipment_ru"] for row in _ROWS},
        help="Трубное и межтрубное пространства теплообменника вводятся отдельно, каждое со своим продуктом.",
    )
    product: str = choice("Продукт", {key: label for key, (label, _) in _PRODUCTS.items()})
    gas: GasAnalysis | None = material("Состав газа", when={"product": "gas"})
    liquid: Liquid = material(
        "Жидкость", when={"product": ("light", "middle", "heavy")}, help="Нужен состав паров."
    )
    hours_year: Term = hours()


@method(
    "process-equipment",
    title="Теплообменник, насос или компрессор",
    document=GUIDE,
    summary="Неорганизованный выброс единицы оборудования по его типу и виду продукта.",
    keywords="теплообменник холодильник кипятильник АВО воздушного охлаждения "
    "насос компрессор уплотнение сальник",
    greenhouse=leaked_mass,
    example={
        "equipment": "pump_one_seal",
        "product": "light",
        "liquid": SAMPLE_CONDENSATE,
        "hours_year": 4000,
    },
)
def process_equipment(given: Equipment, s: Sheet) -> None:
    label, column = _PRODUCTS[given.product]
    cell = _CELLS[given.equipment, column]
    if not cell["g_per_s"]:
        s.refuse(f"в {TABLE} для компрессоров есть значение только для газа и лёгких продуктов", "product")
    value = float(cell["g_per_s"])
    note, mark = cell_note("Ячейка таблицы", value, cell["status"], cell["printed"])
    row = f"{cell['equipment_ru']}; {label}"
    rate = s.lookup("M", value, "г/с", "Выброс единицы оборудования", TABLE, row, note=note, mark=mark)
    mass = steady_mass(s, rate, given.hours_year)
    if given.gas is None:
        emit_vapour(s, given.liquid, rate, mass)
    else:
        emit_gas(s, given.gas, molar_mass(s, given.gas), rate, mass)
