"""What a kilogram of gas turns into: table 6.1, formulas 6.2 and 6.3, and appendix Е."""

from apps.methods.core import Sheet, Term, read_table, total
from apps.methods.flares_199.air import Air
from apps.methods.flares_199.gas import Gas, Molecule

# kg/kmol, as the examples of appendix Е1 have them. It counts nitrogen oxides as NO.
MASS = {
    "CO2": 44.011,
    "H2O": 18.016,
    "N2": 28.016,
    "O2": 32,
    "SO2": 64.066,
    "CO": 28.011,
    "NOx": 30.008,
    "CH4": 16.043,
    "soot": 12.011,
}
_SULPHIDES = {"H2S": "несгоревшего сероводорода", "RSH": "несгоревших меркаптанов"}
_HALF = "В напечатанной формуле нет множителя 0,5 (атомы вместо молекул), и баланс массы не сходится."
Specific = dict[str, Term]  # kg per kg of gas; what is not formed has no key


def pollutants(
    s: Sheet, gas: Gas, smokeless: bool, methane_percent: Term, unburnt: Term | None, index: str = ""
) -> Specific:
    """`index` tells a second set of steps from the first."""
    column, label = ("smokeless", "бессажевое сжигание") if smokeless else ("sooty", "с выделением сажи")
    q = {}
    for row in read_table(__file__, "specific_emissions.csv"):
        if row[column] and (row["key"] != "unburnt" or unburnt is None):
            symbol, value = f"q_{{{row['symbol']}{index}}}", float(row[column])
            q[row["key"]] = s.lookup(symbol, value, "кг/кг", row["title"], row["clause"], label)
    unburnt = q.pop("unburnt") if unburnt is None else unburnt

    title = "Удельный выброс углеводородов в пересчёте на метан"
    q["CH4"] = s.step(f"q_{{CH4{index}}}", 0.01 * unburnt * methane_percent, "кг/кг", title, "(6.3)")
    if "s" in gas.molecule.atoms:
        expression = MASS["SO2"] * gas.molecule.atoms["s"] / gas.molecule.mass
        q["SO2"] = s.step(f"q_{{SO2{index}}}", expression, "кг/кг", "Удельный выброс диоксида серы", "(6.2)")
    for formula, name in _SULPHIDES.items():
        if formula in gas.shares:
            expression, title = unburnt * gas.shares[formula], f"Удельный выброс {name}"
            q[formula] = s.step(f"q_{{{formula}{index}}}", expression, "кг/кг", title, "(6.3)")
    return q


def harmless(s: Sheet, gas: Molecule, air: Air, supplied: Term, q: Specific) -> Specific:
    """CO2, H2O, N2 and O2: what is left of each element. `supplied` is α·M."""
    q = dict(q)

    def rest(element: str, in_air: Term | None, **taken: int) -> Term:
        own = [gas.atoms[element]] if element in gas.atoms else []
        left = total(own if in_air is None else [*own, supplied * in_air]) / gas.mass
        for key, atoms in taken.items():
            if key in q:
                left -= (q[key] if atoms == 1 else atoms * q[key]) / MASS[key]
        return left

    def put(key: str, expression: Term, name: str, number: int, note: str) -> None:
        if expression < 0:
            s.refuse(
                f"формула ({number}) прил. Е даёт отрицательный выход {name}: "
                "в газе слишком мало углеводородов или слишком велик недожог"
            )
        title, clause = f"Удельный выход {name}", f"прил. Е, ({number})"
        q[key] = s.step(
            f"q_{{{key}}}", expression, "кг/кг", title, clause, note=note, mark="corrected" if note else ""
        )

    note = "В напечатанной формуле не вычтен углерод сажи." if "soot" in q else ""
    put("CO2", MASS["CO2"] * rest("c", None, CH4=1, CO=1, soot=1), "диоксида углерода", 1, note)
    note = "В напечатанной формуле нет множителя 4 (четыре атома водорода в метане)."
    put("H2O", 0.5 * (MASS["H2O"] * rest("h", air.h, CH4=4)), "водяного пара", 2, note)
    put("N2", 0.5 * (MASS["N2"] * rest("n", air.n, NOx=1)), "азота", 3, _HALF)
    put("O2", 0.5 * (MASS["O2"] * rest("o", air.o, CO2=2, H2O=1, SO2=2, CO=1, NOx=1)), "кислорода", 4, _HALF)
    return q
