"""Which backgrounds are added and which summation groups are judged, and why.

Every study rules from its own emissions. So a measure or a cut can make a substance minor, and a year of
growth can bring its background back.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from apps.common.numbers import significant
from apps.common.text import UNCHECKED, short_list
from apps.dispersion.scenario import Group
from apps.dispersion.study.dominance import Dominance
from apps.dispersion.study.minor import MINOR_SHARE
from apps.dispersion.study.request import GroupSwitch, StudyRequest, StudySubstance
from apps.dispersion.study.result import BackgroundReason, BackgroundRuling, GroupReason, GroupRuling, Study

if TYPE_CHECKING:
    from apps.dispersion.study.air import Air

MINOR = f"{significant(MINOR_SHARE)} ПДК"


class Reliefs(NamedTuple):
    """What the rules let off. These are the rulings that take a search to make."""

    zero_background: frozenset[str] = frozenset()
    skipped_groups: frozenset[str] = frozenset()

    @classmethod
    def of(cls, study: Study) -> Reliefs:
        by_search = ("minor_member", "dominant_member")
        return cls(
            frozenset(ruling.code for ruling in study.background_rulings if ruling.kind == "minor"),
            frozenset(ruling.code for ruling in study.group_rulings if ruling.kind in by_search),
        )


def groups_left_to_the_rules(request: StudyRequest) -> list[Group]:
    """The groups that can be computed, and on which the ecologist has made no decision."""
    switched = {choice.code for choice in request.group_choices}
    return [group for group in request.computed_groups() if group.code not in switched]


def codes_to_weigh(request: StudyRequest) -> list[str]:
    """The substances for which it matters whether they are minor."""
    codes = set()
    if request.minor_background == "zero":
        codes |= {substance.code for substance in request.substances if substance.has_background}
    if request.minor_groups == "skipped":
        codes |= {member for group in groups_left_to_the_rules(request) for member in group.members}
    return sorted(codes & request.limits().keys())


def minor_reliefs(request: StudyRequest, own_shares: dict[str, float]) -> Reliefs:
    minor = {code for code, share in own_shares.items() if share <= MINOR_SHARE}
    backgrounds, groups = set(), set()
    if request.minor_background == "zero":
        backgrounds = {s.code for s in request.substances if s.has_background and s.code in minor}
    if request.minor_groups == "skipped":
        groups = {group.code for group in groups_left_to_the_rules(request) if minor & set(group.members)}
    return Reliefs(frozenset(backgrounds), frozenset(groups))


def background_rulings(air: Air) -> list[BackgroundRuling]:
    """One for each substance that was given a background. `air` must have made its own rulings."""
    judged = air.request.limits()
    rulings = []
    for substance in sorted(air.request.substances, key=lambda substance: substance.code):
        if substance.has_background:
            kind, text = _background_reason(air, substance, set(judged.get(substance.code, ())))
            rulings.append(
                BackgroundRuling(
                    code=substance.code,
                    applied=kind not in ("minor", "not_judged"),
                    kind=kind,
                    text=text,
                    own_share=air.own_shares.get(substance.code),
                )
            )
    return rulings


def _background_reason(
    air: Air, substance: StudySubstance, averagings: set[str]
) -> tuple[BackgroundReason, str]:
    if not averagings:
        return "not_judged", "В этом расчёте вещество не выбрасывается или не имеет норматива."
    if substance.code in air.reliefs.zero_background:
        return "minor", f"{_own_share(air, substance.code)}, не более {MINOR}: фон принят равным нулю."
    if averagings == {"annual"} and substance.annual_background_mg_m3 is None:
        return "not_judged", "Задан только разовый фон, а вещество оценивается по среднегодовой концентрации."
    if averagings == {"one_time"} and substance.background_mg_m3 is None and not substance.background_by_wind:
        return "not_judged", "Задан только среднегодовой фон, а вещество оценивается по разовой концентрации."
    if air.request.minor_background == "counted":
        return "always", "На объекте принято учитывать фон при любом вкладе предприятия."
    kind: BackgroundReason = "notable" if air.request.territory.has("boundary") else "no_boundary"
    return kind, f"{_own_share(air, substance.code)}, более {MINOR}."


def _own_share(air: Air, code: str) -> str:
    share = air.own_shares[code]
    # A share of 0.1004 must not be printed as 0.1 beside the words "more than 0.1".
    shown = significant(share, 6 if abs(share - MINOR_SHARE) < 0.001 else 3)
    by_mean = "" if air.criterion(code).averaging == "one_time" else " по средним концентрациям"
    if air.request.territory.has("boundary"):
        return f"Вклад предприятия{by_mean} на границе площадки и за ней — {shown} ПДК"
    return (
        f"Граница площадки не задана; наибольший вклад предприятия{by_mean} на всей местности — {shown} ПДК"
    )


def group_rulings(air: Air) -> list[GroupRuling]:
    """One for each group with two or more emitted members. `air` must have made its own rulings."""
    request = air.request
    emitted = {substance.code for substance in request.emitted()}
    summable = request.summable_codes()
    choices = {choice.code: choice for choice in request.group_choices}
    rulings = []
    for group in sorted(request.groups, key=lambda group: group.code):
        if len(emitted.intersection(group.members)) < min(2, len(group.members)):
            continue
        absent = [code for code in group.members if code not in summable]
        kind, text = _group_reason(air, group, absent, emitted, choices.get(group.code))
        rulings.append(
            GroupRuling(
                code=group.code,
                members=group.members,
                absent=absent,
                factor=group.factor,
                applied=group.code in air.model.members,
                kind=kind,
                text=text,
            )
        )
    return rulings


def _group_reason(
    air: Air, group: Group, absent: list[str], emitted: set[str], choice: GroupSwitch | None
) -> tuple[GroupReason, str]:
    if choice and not choice.computed:
        return "switched_off", _decision("Исключена", choice)
    if choice and group.code in air.model.members:
        summed = f" {_lacking(absent, emitted)} Суммируются остальные вещества с их фоном." if absent else ""
        return "switched_on", _decision("Включена", choice) + summed
    if absent:
        kind: GroupReason = "no_limit" if emitted.issuperset(absent) else "incomplete"
        futile = " Группа включена для этого объекта, но суммировать в ней нечего." if choice else ""
        return kind, f"Группа неполная. {_lacking(absent, emitted)}{futile}"
    if group.code in air.dominance:
        return "dominant_member", _dominates(air.dominance[group.code])
    if group.code in air.reliefs.skipped_groups:
        least = min(group.members, key=air.own_shares.__getitem__)
        return "minor_member", f"Вещество {least}. {_own_share(air, least)}, не более {MINOR}."
    waived = [code for code in group.members if code in air.reliefs.zero_background]
    no_background = f" Фон не добавлен для веществ с малым вкладом: {short_list(waived)}." if waived else ""
    return "complete", f"Выбрасываются все вещества группы.{no_background}"


def _decision(done: str, choice: GroupSwitch) -> str:
    reason = choice.reason.strip().rstrip(".")
    return f"{done} для этого объекта: {reason}." if reason else f"{done} для этого объекта."


def _lacking(absent: list[str], emitted: set[str]) -> str:
    sentences = []
    if codes := [code for code in absent if code not in emitted]:
        sentences.append(f"Нет выброса: {short_list(codes)}.")
    if codes := [code for code in absent if code in emitted]:
        sentences.append(f"Нет ПДКм.р. или ОБУВ: {short_list(codes)}.")
    return " ".join(sentences)


def _dominates(dominance: Dominance) -> str:
    return (
        f"Вещество {dominance.member} даёт {significant(dominance.percent, 3)} % суммы, "
        f"более {dominance.needed_percent} %: смесь не обладает эффектом суммации."
    )


# By the field of the request that switches the rule on.
RULE_TEXTS = {
    "minor_background": (
        f"Если вклад предприятия без фона на границе площадки и за ней не превышает {MINOR}, фон "
        "вещества принят равным нулю, в том числе в группах суммации. Вклад оценён по разовой "
        "концентрации, а для веществ без ПДКм.р. и ОБУВ — по средним. Основание — п. 35 методики, "
        f"утверждённой приказом Минприроды № 581 от 11.08.2020 ({UNCHECKED})."
    ),
    "minor_groups": (
        "Группа суммации не рассматривается, если вклад предприятия хотя бы по одному её веществу на "
        f"границе площадки и за ней не превышает {MINOR}. Это рекомендация методического пособия "
        f"НИИ Атмосфера (2012), а не требование приказа № 581 ({UNCHECKED})."
    ),
    "dominant_groups": (
        "Смесь с диоксидом азота или сероводородом не считается группой суммации, если это вещество даёт "
        "более 80 % суммы долей ПДК двух веществ, 70 % — трёх или 60 % — четырёх. Условие проверено в "
        "худшей нормируемой точке и в местах превышения, с принятым фоном. Основание — гигиенические "
        f"нормативы ({UNCHECKED})."
    ),
    "daily_only": (
        "Для веществ, у которых есть только ПДКс.с., с ней сравнивается только среднегодовая "
        "концентрация. Основание — письмо Минприроды № 12-50/11323-ОГ от 16.08.2021 в изложении "
        f"разработчика расчётных программ ({UNCHECKED})."
    ),
}


def rules_in_use(request: StudyRequest) -> list[str]:
    """Each relief that the site has chosen, with its evidence, as sentences for the volume."""
    rules = []
    if request.minor_background == "zero":
        rules.append(RULE_TEXTS["minor_background"])
    if request.minor_groups == "skipped":
        rules.append(RULE_TEXTS["minor_groups"])
    if request.dominant_groups == "skipped":
        rules.append(RULE_TEXTS["dominant_groups"])
    if request.means and request.daily_only == "annual" and any(s.has_daily_alone for s in request.emitted()):
        rules.append(RULE_TEXTS["daily_only"])
    return rules
