"""The Russian words for what a run stores as codes. The pages, the volume and the reports all use these."""

from collections import Counter

from apps.common.text import capital
from apps.common.text import years_text as years_text
from apps.dispersion.labels import AVERAGING_HEADINGS as AVERAGING_HEADINGS
from apps.dispersion.labels import AVERAGING_WORDS, group_name
from apps.dispersion.study.result import Verdict
from apps.inventory.models.equipment import RELEASES as RELEASES
from apps.inventory.records import Snapshot
from apps.norming.choices import CONTROL_METHODS as CONTROL_METHODS
from apps.norming.control_words import GROUNDS, frequency_text
from apps.norming.result import Basis, ControlRow, NmuCheck, NmuEffect
from apps.reference import catalogue
from apps.runs.result import STATES as STATES
from apps.runs.result import Readable, State

AVERAGINGS = AVERAGING_WORDS
SEASONS = {"summer": "лето", "winter": "зима"}
STRATEGIES = {
    "practical": "Практичное снижение",
    "optimal": "Оптимальное снижение",
    "equal": "Равное снижение",
}
CONTROL_PERFORMERS = {"instrumental": "аккредитованная лаборатория", "calculation": "предприятие"}
SUBSTITUTE_MOUTHS = {"widened": "расширенное устье (приближение)", "virtual": "виртуальный источник"}
WIDENED_MOUTH_NOTE = (
    "Расширенное устье несёт тот же расход со скоростью звука. Это приближение, а не виртуальный "
    "источник по МРР-2017."
)
VERDICTS = {
    "holds": "Нормативы качества воздуха соблюдаются",
    "plan_holds": "Есть превышения, план их устраняет",
    "plan_short": "Есть превышения, плана недостаточно",
    "no_plan": "Есть превышения, плана нет",
    "unjudged": "Воздух не оценён",
    "year_exceeds": "Есть превышения в отдельные годы",
}
BASES: dict[Basis, str] = {
    "present": "Нормативом принят существующий выброс.",
    "plan": "Нормативом принят выброс после мероприятий плана.",
    "cut": "Выброс снижен до уровня, при котором воздух в норме. План мероприятий его не обеспечивает.",
    "none": "Допустимый выброс не установлен: норму качества воздуха нельзя выполнить снижением выбросов.",
    "no_limit": "У вещества нет ПДК и ОБУВ, поэтому его выброс по рассеиванию не проверялся.",
    "growth": "Нормативом принят выброс с учётом ввода оборудования и планового роста.",
}
WITHIN_LIMIT, OVER_LIMIT = "в норме", "превышение"


def name_of(snapshot: Snapshot, code: str) -> str:
    """Of a substance or a summation group."""
    if code in snapshot.substance:
        return snapshot.substance[code].name
    for group in snapshot.groups or []:
        if group.code == code:
            return group_name(group.members)
    # A group's absent member, or a substance that a method could not give, is not in the snapshot.
    built_in = catalogue.substances().get(code)
    return built_in.name if built_in else ""


def titled(snapshot: Snapshot, code: str) -> str:
    return f"{code} {name_of(snapshot, code)}".strip()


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


def state_label(run: Readable, state: State) -> str:
    """With growth, the planned state is the last year's plant, whether or not there are any measures."""
    if state == "planned" and run.norms.has_growth:
        return f"на {run.norms.years[-1]} год"
    return STATES[state]


def control_performer(row: ControlRow) -> str:
    return row.performer or CONTROL_PERFORMERS[row.method]


def control_ground(row: ControlRow) -> str:
    """Why a row of the schedule is as it is: the program's ground, then the ecologist's change."""
    sentences = []
    if row.ground and row.method == "calculation":
        sentences.append(capital(GROUNDS[row.ground]))
    if row.first_year:
        sentences.append(f"Контроль с {row.first_year} года")
    if row.reason:
        sentences.append(f"Решение эколога: {row.reason.rstrip('.')}")
    proposed = [CONTROL_METHODS[row.proposed_method]] if row.proposed_method else []
    if row.proposed_times_a_year:
        proposed.append(frequency_text(row.proposed_times_a_year))
    if proposed:
        sentences.append(f"Было предложено: {', '.join(proposed)}")
    return " ".join(f"{sentence}." for sentence in sentences)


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
