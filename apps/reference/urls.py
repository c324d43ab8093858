from django.urls import path

from apps.reference import views
from apps.reference.models import OwnGroup, OwnSubstance
from apps.reference.records import LIMIT_NAMES
from apps.web.resources import Resource

SUBSTANCES = Resource(
    OwnSubstance,
    "own-substances",
    fieldsets=[
        ("Вещество", ["code", "name", "hazard_class", "state", "listed"]),
        ("Нормативы качества воздуха", [*LIMIT_NAMES, "origin"]),
    ],
    columns=["code", "name", "hazard_class", *LIMIT_NAMES, "origin"],
    intro="Запись с кодом из встроенного справочника заменяет его значения на всех объектах предприятия.",
    tab="substances",
    base="reference/base.html",
)
GROUPS = Resource(
    OwnGroup,
    "own-groups",
    fields=["code", "members", "factor", "active", "origin"],
    columns=["code", "members", "factor", "active", "origin"],
    intro="Запись с кодом встроенной группы заменяет или отключает её на всех объектах предприятия.",
    tab="substances",
    base="reference/base.html",
)

urlpatterns = [
    path("enterprises/<int:enterprise>/substances/", views.directory, name="substances"),
    path(
        "enterprises/<int:enterprise>/substance-suggestions/", views.suggestions, name="substance-suggestions"
    ),
    *SUBSTANCES.urls(),
    *GROUPS.urls(),
]
