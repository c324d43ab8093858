"""Table 1: pump seals by the leak that their specification allows."""

from apps.methods.core import Inputs, Sheet, Term, choice, method, number, read_table, rows, total
from apps.methods.core.greenhouse import leaked_mass
from apps.methods.leaks.coefficients import AGES, RATE, rate_1988, regime, share_1988, start_up_share
from apps.methods.leaks.stream import DOCUMENT, Stream, describe_stream, emit_leak, stream_density

TABLE = {row["key"]: row for row in read_table(__file__, "table1.csv")}
NAMES = {key: row["name"] for key, row in TABLE.items()} | {
    "mechanical-seal": "Другой насос с торцовым уплотнением типа 1В, Т, ТН, БО или БД",
    "passport": "Другой насос, утечка есть в паспорте",
    "unknown": "Тип неизвестен или утечка не оговорена",
}
# Clause 3.5 sends these to appendix 1.
UNSPECIFIED = {"pump": ("unknown", *(key for key, row in TABLE.items() if not row["cm3_h"]))}


class Pump(Inputs):
    pump: str = choice("Тип насоса и уплотнения", NAMES)
    seals: Term = number(
        "Число уплотнений",
        "n",
        "шт.",
        ge=0,
        le=10_000,
        whole=True,
        help="У всех работающих насосов этого типа: у консольного одно, у двухопорного два.",
    )
    leak_cm3_h: Term | None = number(
        "Допустимая утечка одного уплотнения", "u", "см³/ч", ge=0, le=20_000, when={"pump": "passport"}
    )
    product: str | None = choice(
        "Перекачиваемые углеводороды", {"light": "лёгкие", "heavy": "тяжёлые"}, when=UNSPECIFIED
    )
    age: str | None = choice("Срок эксплуатации", AGES, when=UNSPECIFIED)


class Pumps(Stream):
    density_kg_m3: Term | None = number(
        "Плотность перекачиваемой жидкости",
        "ρ",
        "кг/м³",
        ge=400,
        le=2000,
        when={"composition": ("gas", "shares")},
        help="Для сжиженного газа — плотность жидкой фазы.",
    )
    regime: str = regime(
        group="Насосы",
        help="Важен только для насосов, чья утечка не оговорена: при пуске и аварии текут все их уплотнения.",
    )
    pumps: list[Pump] = rows("Насосы")


@method(
    "leaks-pumps",
    title="Утечки через уплотнения насосов по техническим условиям",
    document=DOCUMENT,
    summary="Допустимая утечка уплотнения по типу насоса; вся вытекшая жидкость считается испарившейся.",
    keywords="насос насосная сальник торцовое уплотнение утечки неплотности метанол конденсат",
    greenhouse=leaked_mass,
    example={
        "composition": "shares",
        "shares": [{"code": "0415", "mass_percent": 35}, {"code": "0416", "mass_percent": 65}],
        "hours_year": 4000,
        "density_kg_m3": 720,
        "pumps": [{"pump": "6", "seals": 2}],
    },
)
def pumps(given: Pumps, s: Sheet) -> None:
    stream = describe_stream(s, given)
    density = None
    leaks = []
    for index, row in enumerate(given.pumps, 1):
        s.section(f"{index}. {NAMES[row.pump]}")
        if row.product is not None and row.age is not None:
            item, note = f"pump-{row.product}", TABLE.get(row.pump, {}).get("note", "")
            rate = rate_1988(s, item, row.age, index, note)
            share = start_up_share(s, index) if given.regime == "start-up" else share_1988(s, item, index)
            leak = rate * row.seals * share
        else:
            if density is None:
                density = stream_density(s, given, stream, given.density_kg_m3)
            leak = _allowed(s, row, index) * row.seals * density * 1e-6
        leaks.append(s.step(f"Y_{{{index}}}", leak, "кг/ч", "Утечка", "п. 3.5"))
    emit_leak(s, given, stream, total(leaks))


def _allowed(s: Sheet, pump: Pump, index: int) -> Term:
    if pump.leak_cm3_h is not None:
        return pump.leak_cm3_h
    symbol = f"u_{{{index}}}"
    if pump.pump == "mechanical-seal":
        note = "Напечатано «30 см³/г»; прочитано как см³/ч, как в табл. 1."
        return s.lookup(
            symbol, 30, "см³/ч", RATE, "п. 3.4", "торцовые уплотнения", note=note, mark="corrected"
        )
    row = TABLE[pump.pump]
    return s.lookup(
        symbol,
        float(row["cm3_h"]),
        "см³/ч",
        RATE,
        "табл. 1",
        f"строка {row['row']}" + (f": «{row['printed']}»" if row["printed"] else ""),
        note=row["note"],
        mark="unchecked" if row["note"] else "",
    )
