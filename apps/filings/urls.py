from typing import Any

from django.urls import include, path

from apps.filings import models, views
from apps.web.resources import Resource

SECTION: dict[str, Any] = {"tab": "reporting", "base": "reporting/base.html"}
RESOURCES = [
    Resource(
        models.FeePayment,
        "fee-payments",
        fields=["year", "kind", "rub", "document"],
        columns=["kind", "year", "rub", "document"],
        intro="Эти суммы вычитаются из платы в строках 181 и 191 декларации. "
        "Платежи одного вида складываются.",
        **SECTION,
    ),
    Resource(
        models.FeeDeduction,
        "fee-deductions",
        fields=["year", "name", "code", "rub", "document"],
        columns=["name", "year", "code", "rub", "document"],
        intro="Эти суммы составляют строку 151 декларации. Вносите только затраты, которые вправе вычесть из "
        "платы: программа этого не проверяет и не берёт их из раздела 4 формы 2-ТП.",
        **SECTION,
    ),
    Resource(
        models.AmbientCheck,
        "ambient-checks",
        fields=["place", "code", "times_a_year", "method", "performer", "first_year", "last_year"],
        columns=["place", "code", "times_a_year", "method", "performer", "first_year", "last_year"],
        intro="Где и как часто измеряют концентрации за пределами объекта. Эти записи входят в программу ПЭК "
        "и в таблицу 2.3 отчёта.",
        **SECTION,
    ),
    Resource(
        models.AmbientSample,
        "ambient-samples",
        fields=["place", "code", "date", "mg_m3", "below_detection", "protocol"],
        columns=["place", "code", "date", "mg_m3", "below_detection", "protocol"],
        intro="Результаты наблюдений за атмосферным воздухом. Они входят в отчёт о ПЭК.",
        **SECTION,
    ),
]

urlpatterns = [
    *(route for resource in RESOURCES for route in resource.urls()),
    path("sites/<int:site>/declaration/", views.declaration_page, name="site-declaration"),
    path("sites/<int:site>/pek-report/", views.pek_report_page, name="site-pek-report"),
    path("sites/<int:site>/pek-programme/", views.pek_programme_page, name="site-pek-programme"),
    path("sites/<int:site>/filing/", views.filing_download, name="site-filing"),
    path("", include("apps.filings.greenhouse.urls")),
]
