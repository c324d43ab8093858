from django.urls import path

from apps.reference import confirming, consequences, views  # noqa: F401  (consequences registers its rules)
from apps.reference.models import Confirmation, OwnGroup, OwnSubstance
from apps.reference.records import LIMIT_NAMES
from apps.web.resources import Resource

SUBSTANCES = confirming.OwnSubstances(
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
CONFIRMATIONS = confirming.ConfirmationPages(
    Confirmation,
    "confirmations",
    fields=["subject", "value", "document"],
    columns=["subject", "value", "document", "author", "confirmed_on", "imported"],
    form=confirming.ConfirmationForm,
    intro="Сверка действует на всех объектах предприятия, пока значение не изменится. Чтобы отозвать её, "
    "удалите запись; в выпущенных томах она останется.",
    empty="Пока ничего не сверено. Начните со справочника или со страницы «Том» объекта.",
    tab="substances",
    base="reference/base.html",
)

urlpatterns = [
    path("enterprises/<int:enterprise>/confirming/", confirming.directory_entry, name="directory-confirming"),
    *CONFIRMATIONS.urls(),
    path("enterprises/<int:enterprise>/substances/", views.directory, name="substances"),
    path(
        "enterprises/<int:enterprise>/substance-suggestions/", views.suggestions, name="substance-suggestions"
    ),
    *SUBSTANCES.urls(),
    *GROUPS.urls(),
]
