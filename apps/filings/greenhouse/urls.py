from django.urls import path

from apps.filings.greenhouse import views
from apps.filings.greenhouse.models import WarmingPotential
from apps.filings.greenhouse.potentials import BUILT_IN
from apps.web.resources import Resource

POTENTIALS = Resource(
    WarmingPotential,
    "warming-potentials",
    fields=["first_year", "methane", "basis"],
    columns=["first_year", "methane", "basis"],
    intro=f"Встроенное значение. {BUILT_IN} Запись заменяет его для этого объекта с указанного года. "
    "Потенциал CO₂ равен 1, другие газы не рассчитываются.",
    empty="Своих значений нет, действует встроенное.",
    tab="reporting",
    base="reporting/base.html",
)

urlpatterns = [
    *POTENTIALS.urls(),
    path("sites/<int:site>/greenhouse/", views.year_page, name="site-greenhouse"),
    path("periods/<int:period>/greenhouse/", views.sheet_page, name="period-greenhouse"),
]
