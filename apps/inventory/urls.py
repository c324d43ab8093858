from typing import Any

from django.urls import path

from apps.inventory import forms, models
from apps.inventory.models.sites import SECTOR_FIELDS
from apps.inventory.views import (
    emitters,
    equipment,
    location,
    materials,
    matrix,
    search,
    sites,
    source_table,
    sources,
)
from apps.reference import catalogue
from apps.web.resources import Resource


def _substance(background: models.Background) -> str:
    """From the built-in directory, so that a long list makes no query for each row."""
    known = catalogue.substances().get(background.code)
    return known.name if known else "из справочника предприятия"


SETUP: dict[str, Any] = {"tab": "setup", "base": "inventory/setup.html"}
RESOURCES = [
    Resource(
        models.Site,
        "sites",
        fieldsets=forms.SITE_FIELDSETS,
        form=forms.SiteForm,
        has_page=True,
        intro="Для первого расчёта достаточно полей со звёздочкой. Остальное можно внести позже.",
        **SETUP,
    ),
    Resource(
        models.Workshop,
        "workshops",
        fields=["number", "name"],
        columns=["number", "name"],
        intro="Цеха группируют источники в таблицах тома.",
        empty="Цехов нет. Небольшому объекту они не нужны.",
        **SETUP,
    ),
    Resource(
        models.Background,
        "backgrounds",
        fieldsets=[
            ("", ["code", "mg_m3", "annual_mg_m3"]),
            ("Если фон дан по секторам ветра", SECTOR_FIELDS),
        ],
        columns=["code", ("Вещество", _substance), "mg_m3", *SECTOR_FIELDS, "annual_mg_m3"],
        intro="Значения из справки УГМС. Для вещества, которого здесь нет, фон равен нулю.",
        empty="Фон не задан. Нажмите «Добавить» для каждого вещества из справки.",
        **SETUP,
    ),
    Resource(
        models.Zone,
        "zones",
        fields=["kind", "name", "points"],
        columns=[("Название", str), "kind", ("Вершин", lambda zone: len(zone.points))],
        form=forms.ZoneForm,
        intro="Расчётные точки на этих контурах ставятся сами. Нормативы соблюдаются на границе СЗЗ, "
        "за ней и в жилой зоне; граница площадки нормируется, только если СЗЗ нет.",
        empty="Контуров пока нет. Нажмите «Добавить» или нарисуйте их на вкладке «Карта».",
        **SETUP,
    ),
    Resource(
        models.ControlPoint,
        "points",
        fields=["name", "kind", "x_m", "y_m"],
        columns=["name", "kind", "x_m", "y_m"],
        intro="Отдельные дома, школы и посты наблюдений, в которых нужно знать концентрации. "
        "Координаты — в той же системе, что у источников.",
        empty="Точек пока нет. Нажмите «Добавить» или поставьте их на вкладке «Карта».",
        **SETUP,
    ),
    Resource(
        models.Source,
        "sources",
        fieldsets=forms.SOURCE_FIELDSETS,
        form=forms.SourceForm,
        intro="Для расчёта нужны высота и координаты, а у трубы — и размер устья. Начало координат любое, "
        "но одно на весь объект; источник можно поставить и на карте.",
        has_page=True,
        tab="sources",
        list_route="source-list",
    ),
    Resource(
        models.Cleaning,
        "cleaning",
        fields=equipment.CLEANING_COLUMNS,
        intro="Одна запись на каждое улавливаемое вещество.",
        tab="sources",
    ),
]

urlpatterns = [
    *(route for resource in RESOURCES for route in resource.urls()),
    path("sites/<int:site>/", sites.overview, name="site"),
    path("sites/<int:site>/coordinates/", location.system_page, name="site-system"),
    path("sites/<int:site>/sources/", source_table.source_table, name="source-list"),
    path("sites/<int:site>/equipment/", emitters.equipment_list, name="site-equipment"),
    path("sites/<int:site>/emitters/", emitters.emitters, name="site-emitters"),
    path("search/", search.search, name="search"),
    path("sites/<int:site>/modes/", matrix.matrix_page, name="mode-matrix"),
    path("equipment-groups/<int:equipmentgroup>/", matrix.group_page, name="equipmentgroup"),
    path("sources/<int:source>/", sources.source_page, name="source"),
    path("sources/<int:source>/line/", source_table.save_line, name="source-line"),
    path("sources/<int:source>/duplicate/", sources.duplicate, name="source-duplicate"),
    path("sources/<int:source>/equipment/add/", equipment.choose_method, name="equipment-choose"),
    path("sources/<int:source>/equipment/add/<slug:method>/", equipment.add, name="equipment-add"),
    path("equipment/<int:equipment>/", equipment.equipment_page, name="equipment"),
    path("equipment/<int:equipment>/edit/", equipment.edit, name="equipment-edit"),
    path("equipment/<int:equipment>/duplicate/", equipment.duplicate, name="equipment-duplicate"),
    path("equipment/<int:equipment>/delete/", equipment.delete, name="equipment-delete"),
    path("enterprises/<int:enterprise>/materials/", materials.material_list, name="material-list"),
    path("enterprises/<int:enterprise>/materials/add/<slug:kind>/", materials.add, name="material-add"),
    path("materials/<int:material>/", materials.edit, name="material"),
    path("materials/<int:material>/delete/", materials.delete, name="material-delete"),
]
