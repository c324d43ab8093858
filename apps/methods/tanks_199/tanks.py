"""A group of tanks that hold one liquid, and its coefficient Kр (5.1.7, appendix 8)."""

import bisect
from typing import Literal

from apps.common.errors import InputError
from apps.methods.core import Inputs, Sheet, Term, absolute, choice, largest, number, rows, total
from apps.methods.core.inputs import Warn
from apps.methods.tanks_199.appendices import table

CONSTRUCTIONS = {
    "vertical": "наземный вертикальный",
    "horizontal": "наземный горизонтальный",
    "buried": "заглублённый",
}
ABATEMENTS = {
    "none": "нет",
    "pontoon": "понтон",
    "floating_roof": "плавающая крыша",
    "manifold": "газовая обвязка",
}
COVERS = ("pontoon", "floating_roof")
GROUP_LETTERS = {"a": "А", "b": "Б", "c": "В"}
COLUMNS = ("100 м³ и менее", "200–400 м³", "700–1000 м³", "2000 м³ и более")
BUFFER_KR = 0.1
Which = Literal["max", "mean"]
_SYMBOL = {"max": "max", "mean": "ср"}
_TITLE = {"max": "Коэффициент резервуара, наибольший", "mean": "Коэффициент резервуара, средний"}


class Tank(Inputs):
    construction: str = choice("Конструкция", CONSTRUCTIONS)
    volume_m3: Term = number("Объём одного резервуара", "V_{р}", "м³", ge=0.01, le=200_000)
    count: Term = number("Число резервуаров", "N_{р}", "шт.", ge=1, le=1000, whole=True, default=1)
    mode: str = choice(
        "Режим эксплуатации",
        {"batch": "мерник", "buffer": "буферная ёмкость"},
        default="batch",
        help="Мерник заполняют и опорожняют по очереди. В буферной ёмкости закачка и откачка совпадают.",
    )
    abatement: str = choice("Средство сокращения выбросов", ABATEMENTS, default="none")
    inflow_m3_h: Term | None = number(
        "Средняя закачка в обвязанные резервуары",
        "Q_{зак}",
        "м³/ч",
        gt=0,
        le=50_000,
        when={"abatement": "manifold", "mode": "batch"},
    )
    outflow_m3_h: Term | None = number(
        "Средняя откачка из них во время закачки",
        "Q_{отк}",
        "м³/ч",
        ge=0,
        le=50_000,
        when={"abatement": "manifold", "mode": "batch"},
    )

    def review(self, warn: Warn) -> None:
        if self.abatement in COVERS and self.construction != "vertical":
            raise InputError(
                "понтон и плавающая крыша даны в прил. 8 только для наземных вертикальных резервуаров",
                "abatement",
            )


class TankGroup(Inputs):
    tanks: list[Tank] = rows(
        "Резервуары",
        group="Резервуары",
        help="Все резервуары под эту жидкость. Одинаковые задаются одной строкой с их числом. "
        "Расчёт охватывает всю группу, поэтому количество оборудования оставьте равным 1.",
    )
    temperature_group: str = choice(
        "Группа по температуре закачиваемой жидкости",
        {
            "a": "А: близка к температуре воздуха",
            "b": "Б: теплее воздуха не более чем на 30 °C",
            "c": "В: теплее воздуха более чем на 30 °C",
        },
        help="Сравнивают с воздухом в самый холодный период года (п. 5.1.7). А: нефть из магистрального "
        "трубопровода, продукты без подогрева. Б: нефть после ЭЛОУ, товарные и широкие бензины. "
        "В: узкие фракции, ароматика, керосин, топлива и масла с установок или с подогревом.",
    )
    pump_m3_h: Term = number(
        "Наибольшая производительность закачки",
        "V_{ч}^{max}",
        "м³/ч",
        gt=0,
        le=50_000,
        help="Подача насоса: столько паровоздушной смеси вытесняется из резервуаров.",
    )

    def numbered(self) -> list[tuple[str, Tank]]:
        """Each row with the index of its symbols, which a lone row does not need."""
        several = len(self.tanks) > 1
        return [(str(index) if several else "", tank) for index, tank in enumerate(self.tanks, 1)]

    def sizes(self) -> list[tuple[Term, Term]]:
        """The volume and count of each row."""
        return [(indexed(tank.volume_m3, i), indexed(tank.count, i)) for i, tank in self.numbered()]

    def capacity(self) -> Term:
        return total(volume * count for volume, count in self.sizes())


def indexed(term: Term, index: str) -> Term:
    """V_{р} as V_{р2}, where several rows meet in one formula."""
    return Term(term.value, f"{term.symbol[:-1]}{index}}}", ref=term.ref)


def tank_factors(s: Sheet, given: TankGroup, which: Which) -> list[Term]:
    """Kр of each row of tanks."""
    return [_factor(s, tank, given.temperature_group, which, index) for index, tank in given.numbered()]


def weighted(s: Sheet, given: TankGroup, factors: list[Term], symbol: str = "K_{р}^{ср}") -> Term:
    if len(factors) == 1:
        return factors[0]
    parts = (k * volume * count for k, (volume, count) in zip(factors, given.sizes(), strict=True))
    title = "Коэффициент группы резервуаров, взвешенный по объёму"
    return s.step(symbol, total(parts) / given.capacity(), "", title, "формула (5.1.7)")


def worst(s: Sheet, factors: list[Term]) -> Term:
    if len(factors) == 1:
        return factors[0]
    note = "Формула (5.1.7) дана для среднего коэффициента. Максимальный выброс даёт худший резервуар."
    return s.step(
        "K_{р}^{max}", largest(*factors), "", "Наибольший коэффициент группы", "п. 5.1.7", note=note
    )


def group_factors(s: Sheet, given: TankGroup, *, mean_for_peak: bool | None = False) -> tuple[Term, Term]:
    """Kр for the maximum emission and for the annual one."""
    mean = weighted(s, given, tank_factors(s, given, "mean"))
    if mean_for_peak:
        title = "Коэффициент для максимального выброса: на предприятии более 10 групп резервуаров"
        return s.step("K_{р}", mean, "", title, "прим. 1 к пп. 5.2, 5.6"), mean
    return worst(s, tank_factors(s, given, "max")), mean


def _factor(s: Sheet, tank: Tank, group: str, which: Which, index: str) -> Term:
    # The print leaves gaps between its columns; these bands are those of РНД 211.2.02.09-2004.
    volume = tank.volume_m3.value
    column = 0 if volume <= 100 else 1 + bisect.bisect_right((700, 2000), volume)
    in_gap = 100 < volume < 200 or 400 < volume < 700 or 1000 < volume < 2000
    if tank.mode == "buffer":
        key, row, in_gap = "buffer", "буферная ёмкость", False
    elif tank.abatement in COVERS:
        key, row = tank.abatement, f"мерник, {ABATEMENTS[tank.abatement]}"
    else:
        key = f"{group}_{tank.construction}"
        row = f"мерник, группа {GROUP_LETTERS[group]}, {CONSTRUCTIONS[tank.construction]}"
    title = _TITLE[which] + (f", строка {index}" if index else "")
    factor = s.lookup(
        f"K_{{р{index}}}^{{{_SYMBOL[which]}}}",
        float(table("app08_kr")[key][f"{which}_{column + 1}"]),
        "",
        title,
        "прил. 8",
        f"{row}, {COLUMNS[column]}",
        by=[tank.volume_m3],
        note=f"Объём {tank.volume_m3} м³ лежит между графами таблицы." if in_gap else "",
    )
    if tank.inflow_m3_h is None or tank.outflow_m3_h is None:
        return factor
    joined = s.step(
        f"K_{{р{index}}}^{{гор, {_SYMBOL[which]}}}",
        1.1 * factor * absolute(tank.inflow_m3_h - tank.outflow_m3_h) / tank.inflow_m3_h,
        "",
        f"{title}, с газовой обвязкой",
        "формула (5.1.6)",
    )
    if joined < BUFFER_KR:
        s.warn(
            "По формуле (5.1.6) коэффициент Kр с газовой обвязкой меньше, чем у буферной ёмкости (0,1). "
            "Если закачка и откачка совпадают, выберите режим «буферная ёмкость»."
        )
    elif joined > factor:
        s.warn(
            "По формуле (5.1.6) выброс с газовой обвязкой больше, чем без неё: проверьте закачку и откачку."
        )
    return joined
