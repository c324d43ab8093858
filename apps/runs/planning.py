"""The forms of what the ecologist decides about the norms."""

from typing import Any

from django import forms

from apps.inventory.models import CutRule, Measure, NmuMeasure, NormedChoice
from apps.web.forms import RowForm
from apps.web.resources import Resource


class NormedForm(RowForm):
    # Unlike a checkbox, it can be set to «no» by a link.
    normed = forms.TypedChoiceField(
        label="Решение",
        choices=[("True", "нормировать"), ("False", "не нормировать")],
        coerce=lambda value: value == "True",
    )


PLANNING: dict[str, Any] = {"tab": "norms", "base": "runs/planning.html"}
FIGURES = ["g_s", "percent", "efficiency_percent", "height_m"]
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
]
