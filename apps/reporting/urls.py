from typing import Any

from django.urls import path

from apps.reporting import forms, models
from apps.reporting.tables.fee import FLARING
from apps.reporting.views import enterprise, entry, panels, periods, permit_norms, permits, rates, year  # noqa: F401
from apps.web.resources import Resource

SECTION: dict[str, Any] = {"tab": "reporting", "base": "reporting/base.html"}
PERIOD = Resource(
    models.Period,
    "periods",
    fields=["year", "quarter", "kind", "note"],
    has_page=True,
    list_route="site-reporting",
    **SECTION,
)
RESOURCES = [
    Resource(
        models.Permit,
        "permits",
        fields=["number", "start", "end", "run", "authority", "volume"],
        columns=["number", "start", "end", "authority", "volume"],
        form=forms.PermitForm,
        has_page=True,
        intro="С нормативами разрешения сравниваются фактические выбросы. Их берут из выданного разрешения "
        "или из расчёта объекта. Новое разрешение заменяет прежнее со дня начала своего действия.",
        **SECTION,
    ),
    Resource(
        models.Measurement,
        "measurements",
        fields=["source", "code", "date", "g_s", "mg_m3", "protocol"],
        list_route="site-control",
        **SECTION,
    ),
    Resource(
        models.MeasureReport,
        "measure-reports",
        fieldsets=[
            ("", ["year", "name", "production", "group", "done"]),
            ("", ["spent_thousand_rub", "spent_before_thousand_rub", "expected_cut_t", "actual_cut_t"]),
        ],
        columns=["name", "year", "production", "done", "spent_thousand_rub", "actual_cut_t"],
        intro="Эти записи составляют раздел 4 формы 2-ТП.",
        **SECTION,
    ),
    Resource(
        models.FeeCoefficient,
        "fee-coefficients",
        fieldsets=[("", ["name", "value"]), ("К чему применяется", ["year", "source", "code", "band"])],
        columns=["name", "value", "year", "source", "code", "band"],
        intro="Например, коэффициент для особо охраняемой территории или индексация ставок. Все подходящие "
        f"коэффициенты перемножаются. {FLARING}",
        **SECTION,
    ),
    Resource(
        models.FeeRate,
        "fee-rates",
        fields=["code", "year", "rub_per_tonne", "act"],
        list_route="fee-rates",
        intro="Ставка заменяет встроенную на всех объектах предприятия.",
        tab="rates",
    ),
]

urlpatterns = [
    *(route for resource in RESOURCES for route in resource.urls()),
    path("sites/<int:site>/reporting/", year.overview, name="site-reporting"),
    path("sites/<int:site>/actuals/", year.by_source, name="site-actuals"),
    path("sites/<int:site>/2tp/", year.form, name="site-2tp"),
    path("sites/<int:site>/fee/", year.fee_page, name="site-fee"),
    path("sites/<int:site>/fee/recalculate/", year.recalculation, name="site-fee-recalculate"),
    path("sites/<int:site>/control/", permits.control, name="site-control"),
    path("sites/<int:site>/periods/add/", periods.add, name="period-add"),
    path("periods/<int:period>/", periods.period_page, name="period"),
    path("periods/<int:period>/edit/", PERIOD.edit_view, name="period-edit"),
    path("periods/<int:period>/delete/", PERIOD.delete_view, name="period-delete"),
    path("periods/<int:period>/entry/", entry.entry, name="period-entry"),
    path("periods/<int:period>/upload/", entry.upload, name="period-upload"),
    path("periods/<int:period>/sheet/", periods.sheet, name="period-sheet"),
    path("periods/<int:period>/copy/", periods.copy, name="period-copy"),
    path("periods/<int:period>/close/", periods.close, name="period-close"),
    path("periods/<int:period>/reopen/", periods.reopen, name="period-reopen"),
    path("activities/<int:activity>/", periods.activity, name="activity"),
    path("permits/<int:permit>/", permits.permit_page, name="permit"),
    path("permits/<int:permit>/norms/", permit_norms.edit_norms, name="permit-norms"),
    path("permits/<int:permit>/upload/", permit_norms.upload_norms, name="permit-upload"),
    path("enterprises/<int:enterprise>/reporting/", enterprise.sums, name="enterprise-reporting"),
    path("enterprises/<int:enterprise>/fee-rates/", rates.fee_rates, name="fee-rates"),
    path("enterprises/<int:enterprise>/fee-rates/proposed/", rates.proposals, name="fee-rate-proposals"),
]
