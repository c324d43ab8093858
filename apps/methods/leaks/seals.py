"""Appendix 1: the most likely leak of a list of flanges, valves and shaft seals."""

from apps.methods.core import UNCHECKED, Inputs, Sheet, Term, choice, flag, method, number, rows, text, total
from apps.methods.core.greenhouse import leaked_mass
from apps.methods.leaks import coefficients
from apps.methods.leaks.coefficients import AGES, APPENDIX, LATER, PUMP_SEALS, SHARE, regime
from apps.methods.leaks.stream import DOCUMENT, Stream, describe_stream, emit_leak

PUMPS = ("pump-light", "pump-heavy")
NO_SHARE = tuple(key for key, row in APPENDIX.items() if not row["leaking_percent"])
UNROUNDED = "Число негерметичных уплотнений n·x не округляется, хотя в примере методики оно округлено."


class Item(Inputs):
    item: str = choice(
        "Вид уплотнения и потока",
        {key: row["name"] for key, row in APPENDIX.items()},
        help="Люки, лазы и заглушки считаются как фланцы. "
        "Предохранительные клапаны со сбросом на свечу или факел в список не вносят.",
    )
    count: Term = number(
        "Количество",
        "n",
        "шт.",
        ge=0,
        le=1e6,
        whole=True,
        help="У насосов и компрессоров — число уплотнений.",
    )
    age: str = choice(
        "Срок эксплуатации", AGES, help="В позднем наборе коэффициентов утечка от него не зависит."
    )
    leaking_percent: Term | None = number(
        SHARE,
        "x",
        "%",
        ge=0,
        le=100,
        optional=True,
        mark="user",
        when={"item": NO_SHARE},
        help="В прил. 1 для этой строки её нет. Не нужна при пуске, аварии и в позднем наборе коэффициентов.",
    )
    pump_seal: str | None = choice(
        "Уплотнение насоса",
        PUMP_SEALS,
        optional=True,
        when={"item": PUMPS},
        help="Только для позднего набора.",
    )
    on_hydrogen: bool | None = flag(
        "Компрессор работает на водороде",
        when={"item": "centrifugal-compressor"},
        help="Только для позднего набора.",
    )
    place: str | None = text("Где установлены", optional=True)


class Seals(Stream):
    regime: str = regime(
        group="Уплотнения",
        help="При пуске и аварии негерметичными считаются все уплотнения (п. 1.8).",
    )
    coefficients: str = choice(
        "Набор коэффициентов",
        {"1988": f"{DOCUMENT}, прил. 1", "later": f"поздний, приписываемый РД 39-142-00 ({UNCHECKED})"},
        default="1988",
    )
    items: list[Item] = rows("Уплотнения и арматура")


@method(
    "leaks-seals",
    title="Утечки через фланцы, арматуру и уплотнения валов",
    document=DOCUMENT,
    summary="Неорганизованный выброс по числу уплотнений, виду потока и сроку эксплуатации.",
    keywords="неплотности утечки неорганизованный фланец ЗРА задвижка кран предохранительный клапан сальник "
    "уплотнение компрессор насос обвязка скважина УКПГ пуск авария РД 39-142-00",
    greenhouse=leaked_mass,
    example={
        "composition": "gas",
        "gas": {"methane_percent": 92, "ethane_percent": 4, "propane_percent": 2, "nitrogen_percent": 2},
        "hours_year": 8760,
        "items": [
            {"item": "flange-gas", "count": 120, "age": "over-10"},
            {"item": "valve-gas", "count": 36, "age": "over-10"},
        ],
    },
)
def seals(given: Seals, s: Sheet) -> None:
    if len({APPENDIX[row.item]["phase"] for row in given.items}) > 1:
        s.warn("В списке есть и газовые, и жидкие потоки, а состав у них один. Лучше рассчитать их порознь.")
    stream = describe_stream(s, given)
    leaks = []
    for index, row in enumerate(given.items, 1):
        s.section(f"{index}. {APPENDIX[row.item]['name']}" + (f" ({row.place})" if row.place else ""))
        rate, share = _coefficients(s, given, row, index)
        leak, note = rate * row.count * share, UNROUNDED if index == 1 else ""
        leaks.append(s.step(f"Y_{{{index}}}", leak, "кг/ч", "Утечка", "прил. 1, пример расчёта", note=note))
    emit_leak(s, given, stream, total(leaks))


def _coefficients(s: Sheet, given: Seals, row: Item, index: int) -> tuple[Term, Term]:
    path, later = f"items.{index - 1}", given.coefficients == "later"
    variant = row.pump_seal or ("hydrogen" if row.on_hydrogen else "")
    if not later:
        rate = coefficients.rate_1988(s, row.item, row.age, index)
    elif (row.item, variant) in LATER:
        rate = coefficients.later_rate(s, row.item, variant, index)
    else:
        s.refuse("в позднем наборе коэффициентов утечка насоса зависит от уплотнения", f"{path}.pump_seal")

    if given.regime == "start-up":
        return rate, coefficients.start_up_share(s, index)
    if row.leaking_percent is not None:
        share = row.leaking_percent / 100
        return rate, s.step(f"x_{{{index}}}", share, "", SHARE, "данные пользователя", mark="user")
    if later:
        return rate, coefficients.later_share(s, row.item, variant, index)
    if row.item in NO_SHARE:
        hint = 100 * float(LATER[row.item, ""]["leaking_share"])
        s.refuse(
            f"в прил. 1 этой доли нет, задайте её; в позднем наборе она {hint:.0f} % ({UNCHECKED})",
            f"{path}.leaking_percent",
        )
    return rate, coefficients.share_1988(s, row.item, index)
