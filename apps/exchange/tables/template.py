"""The sheets and columns of a method's Excel template, made from the method's declaration."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from apps.common.numbers import exact
from apps.common.text import capital
from apps.methods.core import Inputs, Method
from apps.methods.core.fields import Spec
from apps.methods.core.inputs import asked_specs, nested_model, specs
from apps.methods.core.units import units_like
from apps.methods.shared.materials import COMPOSITIONS

# A hidden row holds "predel:METHOD:PART:COLUMN" over each column, so they may be moved or renamed.
MARK = "predel"
HEADER_ROWS = 3  # the title, the labels and the hints; the hidden row is the next
MAIN = "equipment"
FLAGS = {"да": True, "нет": False}
SOURCE = Spec("text", "Номер источника")
# The names of own columns start with "@", which no input's name can.
UNIT_COLUMNS = {
    "@source": SOURCE,
    "@name": Spec("text", "Наименование оборудования"),
    "@number": Spec(
        "number",
        "Номер в источнике",
        least=1,
        most=999,
        whole=True,
        optional=True,
        help="Пусто — по наименованию.",
    ),
    "@count": Spec("number", "Количество", least=1, most=100_000, whole=True, default=1),
    "@simultaneous": Spec(
        "number", "Из них работают одновременно", least=1, most=100_000, whole=True, optional=True
    ),
    "@release": Spec(
        "choice",
        "Вид выброса",
        choices={"regular": "обычный", "salvo": "залповый (плановый)", "accident": "аварийный"},
        optional=True,
    ),
    "@modes": Spec("text", "Режимы работы", optional=True, help="Через точку с запятой; пусто — во всех."),
}
OF_UNIT = {
    "@source": SOURCE,
    "@unit": Spec(
        "text", "Оборудование", optional=True, help="Наименование или номер, если в источнике оно не одно."
    ),
}
OF_MATERIAL = {"@material": Spec("text", "Название состава")}
_OF_OTHER_MATERIAL = {"@material": Spec("text", "Название")}
_MATERIAL_TITLES = {
    "gas": "Составы газа",
    "liquid": "Жидкости",
    "vehicle": "Классы машин",
    "turbine": "Типы агрегатов",
    "method": "Методики",
}


@dataclass
class Part:
    """One sheet: the equipment, the compositions of one kind, or a list that belongs to either."""

    key: str  # "equipment", "gas", "equipment.tanks", "liquid.vapour"
    title: str
    model: type[Inputs]
    own: dict[str, Spec]
    about: str
    lists: dict[str, "Part"] = field(default_factory=dict)  # by the name of the input

    @property
    def columns(self) -> dict[str, Spec]:
        inputs = {name: spec for name, spec in asked_specs(self.model).items() if spec.kind != "rows"}
        return {**self.own, **inputs}

    def material_key(self, name: str) -> str:
        return nested_model(self.model, name).material_kind


def parts_of(method: Method, model: type[Inputs] | None = None) -> dict[str, Part]:
    """`model` stands in for the method's inputs, where an own method's definition adds to them."""
    about = f"{method.title}. Одна строка — одно оборудование; данные задаются на одну его единицу."
    return {
        part.key: part
        for part in _with_inner(Part(MAIN, "Оборудование", model or method.inputs, UNIT_COLUMNS, about))
    }


def _with_inner(part: Part) -> Iterator[Part]:
    yield part
    for name, spec in specs(part.model).items():
        if spec.kind == "material":
            kind = part.material_key(name)
            about = "Только то, чего нет в справочнике предприятия. Одна строка — одна запись."
            own = OF_MATERIAL if kind in COMPOSITIONS else _OF_OTHER_MATERIAL
            model = nested_model(part.model, name)
            yield from _with_inner(Part(kind, _MATERIAL_TITLES.get(kind, spec.label), model, own, about))
        elif spec.kind == "rows":
            if "." in part.key:
                raise TypeError(f"{part.key}.{name}: a template has no sheet for a list inside a list")
            need = "" if spec.required else "Можно не заполнять."
            about = (
                f"{spec.label}: строки к листу «{part.title}». {need} {_when(part.model, spec)} {spec.help}"
            )
            own = OF_UNIT if part.key == MAIN else part.own
            inner = Part(
                f"{part.key}.{name}", spec.label, nested_model(part.model, name), own, " ".join(about.split())
            )
            part.lists[name] = inner
            yield from _with_inner(inner)


def label(spec: Spec) -> str:
    return ", ".join(filter(None, [spec.label, spec.unit])) + (" *" if spec.required else "")


def shown(spec: Spec, value: object) -> str:
    if spec.kind == "flag":
        return "да" if value else "нет"
    return exact(value) if isinstance(value, int | float) else spec.choices.get(str(value), str(value))


def hint(model: type[Inputs], spec: Spec) -> str:
    """What a user needs to see while filling the column."""
    others = units_like(spec.unit)[1:]
    lines = [
        _when(model, spec),
        spec.range_text and capital(spec.range_text).rstrip(".") + ".",
        f"Можно с единицей: {', '.join(others)}".rstrip(".") + "." if others else "",
        "" if spec.default is None else f"Пусто — {shown(spec, spec.default)}.",
        "Название из справочника предприятия или с листа этой книги." if spec.kind == "material" else "",
        spec.help,
    ]
    return " ".join(filter(None, lines))


def _when(model: type[Inputs], spec: Spec) -> str:
    conditions = []
    for name, wanted in spec.when.items():
        other, values = specs(model)[name], wanted if isinstance(wanted, tuple) else (wanted,)
        listed = " или ".join("пусто" if value is None else f"«{shown(other, value)}»" for value in values)
        conditions.append(f"«{other.label}» — {listed}")
    return f"Только если {' и '.join(conditions)}." if conditions else ""
