"""What the ecologist should mend or know about the norms, each with a kind that a program can test."""

from collections.abc import Iterator

from apps.common.notices import Notice
from apps.common.text import short_list
from apps.norming.air import Limit
from apps.norming.plant import Plant
from apps.norming.result import Norms
from apps.norming.state import Pair


def notices_of(plant: Plant, norms: Norms) -> list[Notice]:
    return [
        *_of_measures(plant, norms),
        *_of_unmatched_choices(plant, norms),
        *_of_unproved_norms(plant, norms),
        *_of_cuts(plant, norms),
    ]


def _of_measures(plant: Plant, norms: Norms) -> Iterator[Notice]:
    for effect in norms.measures:
        measure = effect.measure
        if effect.skipped:
            text = f"Мероприятие «{measure.name}» не учтено: {effect.skipped}."
            yield Notice(kind="measure_skipped", text=text, source=measure.source, code=measure.code)
            continue
        if measure.year < norms.years[0]:
            text = (
                f"Срок мероприятия «{measure.name}» ({measure.year} год) раньше периода нормирования. Оно "
                "учтено с первого года; если оно уже есть в инвентаризации, удалите его."
            )
            yield Notice(kind="measure_early", text=text, source=measure.source, code=measure.code)
        if plant.timeline.cancels_growth(measure):
            text = (
                f"Мероприятие «{measure.name}» ограничивает выброс источника {measure.source} и в те годы, "
                "на которые запланирован его рост. Если рост должен войти в норматив, измените мероприятие."
            )
            yield Notice(kind="measure_limits_growth", text=text, source=measure.source, code=measure.code)


def _of_unmatched_choices(plant: Plant, norms: Norms) -> Iterator[Notice]:
    pairs = plant.timeline.pairs
    for idle in (row.measure for check in norms.nmu for row in check.rows if not row.changes):
        cause = _absent(idle.source, idle.code)
        if _matches(pairs, idle.source, idle.code):
            cause = "мероприятия при НМУ проверяются на существующее положение, а этого выброса ещё нет"
        text = f"Мероприятие при НМУ «{idle.name}» не учтено: {cause}."
        yield Notice(kind="nmu_measure_unmatched", text=text, source=idle.source, code=idle.code)
    for rule in plant.choices.rules:
        if not _matches(pairs, rule.source, rule.code):
            text = f"Условие снижения не учтено: {_absent(rule.source, rule.code)}."
            yield Notice(kind="rule_unmatched", text=text, source=rule.source, code=rule.code)
    controlled = [Pair(row.source, row.code) for row in norms.control]
    for choice in plant.choices.control_choices:
        if _matches(controlled, choice.source, choice.code):
            continue
        cause = _absent(choice.source, choice.code)
        if _matches(pairs, choice.source, choice.code):
            what = Pair(choice.source, choice.code).label if choice.code else choice.source
            cause = f"выброс источника {what} не нормируется или равен нулю, и в графике его нет"
        text = f"Изменение графика контроля не учтено: {cause}."
        yield Notice(kind="control_choice_unmatched", text=text, source=choice.source, code=choice.code)


def _of_unproved_norms(plant: Plant, norms: Norms) -> Iterator[Notice]:
    term = norms.permanent_term
    if codes := [row.code for row in norms.sources if not row.normed and row.years[-1].temporary]:
        text = f"Допустимый уровень превышен из-за выбросов, которые не нормируются: {short_list(codes)}."
        yield Notice(kind="unnormed_exceedance", text=text)
    if codes := [row.code for row in norms.sources if row.normed and row.basis == "no_limit"]:
        text = f"Нет ни ПДК, ни ОБУВ, поэтому {term} не обоснован расчётом рассеивания: {short_list(codes)}."
        yield Notice(kind="no_limit", text=text)
    unproved = {row.code for row in norms.sources if row.basis == "none"}
    hopeless = {found.code for found in norms.obstacles}
    for group in (found.code for found in norms.remaining if found.group and found.code not in hopeless):
        if codes := sorted(unproved & plant.members(Limit(group))):
            text = (
                f"Группа суммации {group} не превышает допустимого уровня, только если выполнены и "
                f"рекомендованные снижения для веществ, которым {term} не установлен: {short_list(codes)}."
            )
            yield Notice(kind="group_needs_unproved_cut", text=text, code=group)


def _of_cuts(plant: Plant, norms: Norms) -> Iterator[Notice]:
    term = norms.permanent_term
    cut = [row for row in norms.sources if row.basis == "cut" and row.normed and row.permissible]
    if stopped := [Pair(r.source, r.code).label for r in cut if r.permissible and not r.permissible.g_s]:
        text = (
            f"{term} равен нулю: {short_list(stopped)}. Если источник нельзя остановить, выберите практичное "
            "снижение, закрепите источник или задайте нижний предел выброса."
        )
        yield Notice(kind="zero_norm", text=text)
    advice = norms.further_advice if norms.planned else norms.advice
    if norms.strategy == "practical" and advice and advice.practical_note:
        yield Notice(kind="practical_relaxed", text=advice.practical_note)
    if norms.proof:
        before_cut = norms.planned.study if norms.planned else plant.study
        counted = {ruling.code for ruling in before_cut.background_rulings if ruling.applied}
        for ruling in norms.proof.study.background_rulings:
            if ruling.kind == "minor" and ruling.code in counted:
                text = (
                    f"После снижения вклад предприятия по веществу {ruling.code} не превышает 0,1 ПДК, "
                    f"поэтому {term} проверен без фона этого вещества."
                )
                yield Notice(kind="background_dropped_by_cut", text=text, code=ruling.code)


def _matches(pairs: list[Pair], source: str, code: str | None) -> bool:
    return any(pair.source == source and code in (None, pair.code) for pair in pairs)


def _absent(source: str, code: str | None) -> str:
    if code:
        return f"у источника {source} нет выброса вещества {code}"
    return f"у источника {source} нет выбросов"
