"""The forms of what the ecologist decides about the norms."""

from typing import Any

from django import forms

from apps.inventory.models import (
    ControlChoice,
    CutRule,
    GroupChoice,
    Measure,
    NmuMeasure,
    NormedChoice,
    PlannedRate,
)
from apps.reference.services import groups_of
from apps.web.forms import RowForm
from apps.web.resources import Resource


def _yes_or_no(yes: str, no: str, help_text: str = "") -> forms.TypedChoiceField:
    """Unlike a checkbox, it can be set to «no» by a link."""
    return forms.TypedChoiceField(
        label="Решение",
        choices=[("True", yes), ("False", no)],
        coerce=lambda value: value == "True",
        help_text=help_text,
    )


class NormedForm(RowForm):
    normed = _yes_or_no("нормировать", "не нормировать")


class GroupChoiceForm(RowForm):
    computed = _yes_or_no(
        "рассчитывать", "не рассчитывать", "Неполная группа считается по тем веществам, которые есть."
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        groups = groups_of(self.instance.site.enterprise)
        choices = {code: f"{code}: {' + '.join(group.members)}" for code, group in groups.items()}
        if self.instance.code:
            choices.setdefault(self.instance.code, f"{self.instance.code}: нет в справочнике")
        self.fields["code"] = forms.ChoiceField(label="Группа суммации", choices={"": "—", **choices})


PLANNING: dict[str, Any] = {"tab": "norms", "base": "runs/planning.html"}
FIGURES = ["g_s", "percent", "efficiency_percent", "height_m"]
GROWTH_FIGURES = ["g_s_factor", "t_year_factor", "g_s", "t_year"]
CONTROL_CHANGES = ["method", "times_a_year", "place", "performer"]
RESOURCES = [
    Resource(
        Measure,
        "measures",
        fieldsets=[
            ("", ["name", "source", "kind", "code", "year", "cost_thousand_rub"]),
            ("Результат: одно значение по виду мероприятия, для ликвидации — ни одного", FIGURES),
        ],
        columns=["name", "source", "code", "kind", *FIGURES, "year", "cost_thousand_rub"],
        intro="Мероприятия действуют по порядку лет: каждое меняет то, что осталось после предыдущих. "
        "Из них складывается норматив каждого года.",
        **PLANNING,
    ),
    Resource(
        CutRule,
        "cut-rules",
        fields=["source", "code", "pinned", "floor_g_s", "cost"],
        columns=["source", "code", "pinned", "floor_g_s", "cost"],
        intro="Ограничения говорят расчёту, какие выбросы снижать нельзя или дорого. На мероприятия плана "
        "они не действуют. Ограничение для вещества заменяет общее для источника.",
        **PLANNING,
    ),
    Resource(
        NmuMeasure,
        "nmu-measures",
        fields=["name", "source", "code", "forecast", "percent"],
        columns=["name", "forecast", "source", "code", "percent"],
        intro="Кратковременное снижение выбросов по прогнозу неблагоприятных метеоусловий. "
        "Мероприятие учитывается только для своего прогноза.",
        **PLANNING,
    ),
    Resource(
        NormedChoice,
        "normed-choices",
        fields=["code", "normed"],
        columns=["code", "normed"],
        form=NormedForm,
        intro="Перечень нормируемых веществ зависит от категории объекта. Здесь — отступления от него.",
        **PLANNING,
    ),
    Resource(
        PlannedRate,
        "planned-rates",
        fieldsets=[
            ("", ["source", "equipment", "code", "first_year", "last_year", "reason"]),
            ("Насколько растёт выброс", GROWTH_FIGURES),
        ],
        columns=["reason", "source", "equipment", "code", "first_year", "last_year", *GROWTH_FIGURES],
        intro="Более высокий выброс в отдельные годы, например стравливание в год ремонта. Он входит в "
        "норматив этих лет, и каждый такой год проверяется рассеиванием. Для нового источника или "
        "оборудования вместо этого укажите год ввода в его форме.",
        **PLANNING,
    ),
    Resource(
        GroupChoice,
        "group-choices",
        fields=["code", "computed", "reason"],
        columns=["code", "computed", "reason"],
        form=GroupChoiceForm,
        intro="Решение включает или отключает группу суммации на этом объекте, что бы ни следовало из его "
        "правил расчёта. Какие группы учтены и почему, видно в результатах, на странице «Концентрации».",
        **PLANNING,
    ),
    Resource(
        ControlChoice,
        "control-choices",
        fieldsets=[
            ("", ["source", "code", "reason"]),
            ("Что изменить: пустое поле остаётся как предложено", CONTROL_CHANGES),
        ],
        columns=["source", "code", *CONTROL_CHANGES, "reason"],
        intro="Изменения сохраняются при новых расчётах и попадают в том и в разрешение. Изменение для "
        "вещества действует поверх общего для источника.",
        **PLANNING,
    ),
]
