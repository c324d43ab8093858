"""The Russian words for what a run stores as codes. The pages, the volume and the reports all use these."""

from collections import Counter

from apps.dispersion.study.result import Verdict
from apps.inventory.models.equipment import RELEASES as RELEASES
from apps.inventory.records import Snapshot
from apps.norming.result import Basis, NmuCheck, NmuEffect
from apps.runs.result import STATES as STATES

AVERAGINGS = {"one_time": "разовая", "annual": "среднегодовая (оценка)", "daily": "среднесуточная (оценка)"}
AVERAGING_HEADINGS = {
    "one_time": "Максимальные разовые концентрации",
    "annual": "Среднегодовые концентрации (оценка)",
    "daily": "Среднесуточные концентрации (оценка)",
}
SEASONS = {"summer": "лето", "winter": "зима"}
STRATEGIES = {
    "practical": "Практичное снижение",
    "optimal": "Оптимальное снижение",
    "equal": "Равное снижение",
}
CONTROL_METHODS = {"instrumental": "инструментальный", "calculation": "расчётный"}
VERDICTS = {
    "holds": "Нормативы качества воздуха соблюдаются",
    "plan_holds": "Есть превышения, план их устраняет",
    "plan_short": "Есть превышения, плана недостаточно",
    "no_plan": "Есть превышения, плана нет",
    "unjudged": "Воздух не оценён",
}
BASES: dict[Basis, str] = {
    "present": "Нормативом принят существующий выброс.",
    "plan": "Нормативом принят выброс после мероприятий плана.",
    "cut": "Выброс снижен до уровня, при котором воздух в норме. План мероприятий его не обеспечивает.",
    "none": "Допустимый выброс не установлен: норму качества воздуха нельзя выполнить снижением выбросов.",
    "no_limit": "У вещества нет ПДК и ОБУВ, поэтому его выброс по рассеиванию не проверялся.",
}
WITHIN_LIMIT, OVER_LIMIT = "в норме", "превышение"


def name_of(snapshot: Snapshot, code: str) -> str:
    """Of a substance or a summation group."""
    if code in snapshot.substance:
        return snapshot.substance[code].name
    members = next((group.members for group in snapshot.groups or [] if group.code == code), [])
    return f"Группа суммации {' + '.join(members)}".strip()


def titled(snapshot: Snapshot, code: str) -> str:
    return f"{code} {name_of(snapshot, code)}"


def short_names(snapshot: Snapshot) -> dict[str, str]:
    """Names of substances and groups for narrow columns, by code.

    The synonyms in brackets are dropped, unless they tell two substances apart.
    """
    short = {substance.code: _without_synonyms(substance.name) for substance in snapshot.substances}
    uses = Counter(short.values())
    names = {group.code: name_of(snapshot, group.code) for group in snapshot.groups or []}
    for code, name in short.items():
        names[code] = name if uses[name] == 1 else name_of(snapshot, code)
    return names


def _without_synonyms(name: str) -> str:
    if not name.endswith(")"):
        return name
    depth = 0
    for index in reversed(range(len(name))):
        if name[index] == ")":
            depth += 1
        elif name[index] == "(":
            depth -= 1
        if depth == 0:
            # A bracket inside a word, and what a mass is reckoned as, both belong to the name.
            if name[index - 1 : index] != " " or "пересч" in name[index:]:
                return name
            return _without_synonyms(name[:index].rstrip())
    return name


def conclusion(verdict: Verdict) -> str:
    if verdict.exceeded is None:
        return "не оценено"
    if not verdict.exceeded:
        return WITHIN_LIMIT
    return f"{OVER_LIMIT} уже по фону" if verdict.background_exceeds else OVER_LIMIT


def nmu_conclusion(checked: NmuCheck | NmuEffect) -> str:
    """Of one forecast, or of one substance or group under it."""
    if not checked.enough:
        return "недостаточно"
    effects = checked.effects if isinstance(checked, NmuCheck) else [checked]
    return "достаточно" if any(effect.needed for effect in effects) else "мероприятия не требуются"


def whole_degrees(degrees: float | None) -> int | None:
    """A wind's direction as it is shown, so that 359.7° reads 0 and never 360."""
    return None if degrees is None else round(degrees) % 360
