"""The vent of a unit's oil tank, by the balance of the oil that is lost for good."""

from apps.methods.core import Inputs, Sheet, Term, choice, code, const, hours, method, number

CLAUSE = "баланс масла"


class OilVent(Inputs):
    loss_from: str = choice(
        "Безвозвратные потери масла известны",
        {"passport": "за час работы, по паспорту агрегата", "top_up": "за год, по доливу масла"},
        default="passport",
    )
    loss_kg_h: Term = number(
        "Потери масла за час", "g_{м}", "кг/ч", gt=0, le=20, when={"loss_from": "passport"}
    )
    loss_kg_year: Term = number(
        "Потери масла за год", "G_{м}", "кг", ge=0, le=200_000, when={"loss_from": "top_up"}, quarter="sum"
    )
    hours_year: Term = hours("Время работы агрегата за год")
    vented_percent: Term = number(
        "Доля потерь, выходящая через эту свечу",
        "k",
        "%",
        gt=0,
        le=100,
        default=100,
        mark="user",
        help="Остальное сгорает в двигателе или уносится с газом. 100 % дают наибольший возможный выброс.",
    )
    substance: str = code(default="2735")


@method(
    "oil-vent",
    title="Свеча маслобака по потерям масла",
    document="Материальный баланс масла",
    summary="Пары и аэрозоль масла по его безвозвратным потерям.",
    keywords="маслобак масло свеча суфлёр суфлер суфлирование маслосистема ГПА угар потери долив",
    follows_document=False,
    example={"loss_kg_h": 0.3, "hours_year": 5200, "vented_percent": 5},
)
def oil_vent(given: OilVent, s: Sheet) -> None:
    if given.loss_from == "passport":
        hourly, lost = given.loss_kg_h, given.loss_kg_h * given.hours_year
    else:
        lost = given.loss_kg_year
        if lost > 0 and given.hours_year == 0:
            s.refuse("масло израсходовано, а время работы равно нулю", given.hours_year)
        expression = lost / given.hours_year if lost > 0 else const(0)
        hourly = s.step("g_{м}", expression, "кг/ч", "Средние потери масла за час работы", CLAUSE)
    vented = given.vented_percent / 100
    s.emit(given.substance, hourly * vented / 3.6, lost * vented / 1000, CLAUSE)
