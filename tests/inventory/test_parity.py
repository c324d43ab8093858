"""A field that a user can edit is never dropped in silence between the form, the snapshot and the archive."""

import datetime
import re

import pytest
from django.apps import apps
from django.urls import NoReverseMatch, reverse

from apps.accounts import log, writes
from apps.exchange.archive.reading import parse_archive
from apps.exchange.archive.services import export_site, import_site
from apps.inventory import models, records
from apps.inventory.mirror import DECISION_LISTS, SITE_LISTS
from apps.inventory.models.sites import SECTOR_FIELDS, WIND_FIELDS
from apps.inventory.site_copies import copy_site, parts_of_a_site, rows_of
from apps.inventory.snapshots import take_snapshot
from tests.inventory.plants import unit

RECORDS = {
    models.Site: records.SiteRecord,
    models.Workshop: records.WorkshopRecord,
    models.Source: records.SourceRecord,
    models.Equipment: records.EquipmentRecord,
    models.Cleaning: records.CleaningRecord,
    models.Material: records.MaterialRecord,
    **dict([*SITE_LISTS.values(), *DECISION_LISTS.values()]),
}
MODELS = list(apps.get_app_config("inventory").get_models())
# These are chosen before the form opens, or have an editor of their own, which test_editor.py covers.
NOT_ON_A_FORM = {"Equipment.method", "Equipment.inputs", "Material.kind", "Material.inputs"}
# A plant grid's origin is given in metres or in degrees, never both. tests/maps archives a site with these.
INSTEAD_OF_OTHERS = {"Site.origin_latitude", "Site.origin_longitude"}
# The matrix of modes names its boxes after the rows.
IN_THE_MATRIX = {"EquipmentGroup.name": "name-{}", "EquipmentGroup.at_most": "limit-{}"}


def editable(model):
    fields = model._meta.concrete_fields
    return [f for f in fields if f.editable and not f.primary_key and f.name != model.owner_field]


def numbers(text):
    """ "a=1 b=2" as a dict, which keeps the long lists of values below readable."""
    return {name: float(value) for name, value in (pair.split("=") for pair in text.split())}


@pytest.fixture
def filled(enterprise, ecologist):
    """A site in which every editable field differs from its default in at least one row."""

    def add(model, values="", **given):
        texts = [f for f in editable(model) if f.get_internal_type() in ("CharField", "TextField")]
        words = {f.name: "Текст" for f in texts if not f.choices and not f._validators}
        return writes.save(ecologist, model(**{**words, **numbers(values), **given}))

    day = datetime.date(2030, 1, 1)
    site = add(
        models.Site,
        "coefficient_a=180 terrain=1.5 summer_temperature_c=24 winter_temperature_c=-12 max_wind_m_s=7 "
        "calm_percent=5 post_x_m=1 post_y_m=2 nox_factor=0.7 inventory_year=2001 first_year=2002 "
        "grid_x_min_m=-5 grid_y_min_m=-6 grid_step_m=7 grid_columns=8 grid_rows=9",
        enterprise=enterprise,
        category="I",
        registered_on=day,
        background_valid_until=day,
        standard="ond-86",
        terms="ndv",
        strategy="practical",
        regulated_activity=True,
        minor_background="zero",
        minor_groups="skipped",
        dominant_groups="skipped",
        daily_only="annual",
        oktmo="53701000",
        okved="06.20",
        crs="МСК-56/2",
        x_axis="north",
        **numbers("origin_east_m=2304000 origin_north_m=428000 turn_deg=20"),
        **dict.fromkeys(WIND_FIELDS, 12.5),
    )
    sectors = dict.fromkeys(SECTOR_FIELDS, 0.2)
    add(models.Background, "mg_m3=0.1 annual_mg_m3=0.05", site=site, code="0301", **sectors)
    add(models.Zone, site=site, kind="housing", points=[[0, 0], [9, 0], [0, 9]])
    add(models.ControlPoint, "x_m=3 y_m=4", site=site, kind="other")
    add(models.NormedChoice, site=site, code="0301", normed=False)
    add(models.GroupChoice, site=site, code="6204", computed=False)
    closed = add(models.Source, "mouth_length_m=2 mouth_width_m=1", site=site, number="0002", active=False)
    source = add(
        models.Source,
        "first_year=2003 height_m=9 diameter_m=1 speed_m_s=4 flow_m3_s=3.1 temperature_c=90 terrain=2 x_m=1 "
        "y_m=2 x2_m=30 y2_m=4 width_m=5 virtual_height_m=20 virtual_diameter_m=3 virtual_speed_m_s=50 "
        "virtual_temperature_c=15",
        site=site,
        number="0001",
        workshop=add(models.Workshop, site=site),
        season="winter",
        jet="virtual",
    )
    equipment = add(
        models.Equipment,
        "number=7 count=3 simultaneous=2 first_year=2004 hours_day=8 hours_year=900 salvo_times_year=4 "
        "salvo_minutes=6 settling=1.5",
        source=source,
        group=add(models.EquipmentGroup, "at_most=2", site=site),
        hood_source=closed,
        **unit(1, release="salvo", modes=["пуск"], burns_fuel=True),
    )
    gas = add(models.Material, enterprise=enterprise, kind="gas", inputs={"methane_percent": 100})
    leaks = {"composition": "gas", "gas": gas.name, "hours_year": 8760, "count": 4, "pressure_mpa": 1.6}
    add(
        models.Equipment,
        source=source,
        method="leaks-valve-bodies",
        inputs={**leaks, "pressure_kind": "gauge"},
    )
    percents = "actual_percent=80 design_percent=90 coverage_percent=70 utilised_percent=10"
    add(models.Cleaning, percents, equipment=equipment, code="0301")
    on_source = {"site": site, "source": source, "code": "0301"}
    for kind, figure in [
        ("rate", "g_s"),
        ("rate", "percent"),
        ("cleaning", "efficiency_percent"),
        ("height", "height_m"),
    ]:
        add(models.Measure, f"{figure}=20 year=2005 cost_thousand_rub=3", kind=kind, **on_source)
    add(models.CutRule, "floor_g_s=0.5 cost=2", pinned=True, **on_source)
    add(models.NmuMeasure, "percent=15", forecast="degree_2", **on_source)
    add(models.PlannedRate, "first_year=2005 last_year=2006 g_s=5 t_year=6", equipment=equipment, **on_source)
    add(models.PlannedRate, "first_year=2007 g_s_factor=2 t_year_factor=3", **on_source)
    add(models.ControlChoice, "times_a_year=3", method="calculation", **on_source)
    return site


def values_in(enterprise, model):
    """Each field's values over the enterprise's rows, with a link given by the name of what it leads to."""
    rows = model.objects.filter(**{model.enterprise_path(): enterprise.pk})
    return {
        f"{model.__name__}.{field.name}": sorted(str(getattr(row, field.name)) for row in rows)
        for field in editable(model)
    }


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.__name__)
def test_every_editable_field_is_in_its_record(model):
    outside = {field.name for field in editable(model)} - set(RECORDS[model].model_fields)
    assert outside == set(model.fields_outside_runs)


def test_every_editable_field_survives_an_archive(filled, neighbour):
    elsewhere = neighbour.memberships.get().enterprise
    import_site(neighbour, elsewhere, parse_archive(export_site(filled).data))
    for model in MODELS:
        given = values_in(filled.enterprise, model)
        for field in editable(model):
            name = f"{model.__name__}.{field.name}"
            is_set = set(given[name]) - {str(field.get_default())}
            assert is_set or name in INSTEAD_OF_OTHERS, f"give {name} a value in `filled`"
        assert values_in(elsewhere, model) == given


def test_every_editable_field_is_on_a_form(filled, ecologist, client_of):
    client, missing = client_of(ecologist), []
    for model in MODELS:
        row = model.objects.first()
        try:
            url = reverse(f"{model._meta.model_name}-edit", args=[row.pk])
        except NoReverseMatch:
            url = row.get_absolute_url()
        page = client.get(url, follow=True).text
        if model is models.Site:
            page += client.get(reverse("site-system", args=[row.pk])).text
        boxes = set(re.findall(r'<(?:input|select|textarea)[^>]* name="([^"]+)"', page))
        for field in editable(model):
            name = f"{model.__name__}.{field.name}"
            if name not in NOT_ON_A_FORM and IN_THE_MATRIX.get(name, field.name).format(row.pk) not in boxes:
                missing.append(name)
    assert missing == []


def test_every_editable_field_survives_a_copy(filled, ecologist):
    twin = copy_site(ecologist, filled, filled.name, code=filled.code)
    assert take_snapshot(twin) == take_snapshot(filled)
    assert twin.branch == filled.branch
    parts = parts_of_a_site(with_scans=False)
    assert set(MODELS) - set(parts) == {models.Site, models.Material}
    for row in (row for model in parts for row in rows_of(twin, model)):
        links = [getattr(row, f.name) for f in row._meta.concrete_fields if f.is_relation]
        assert {link.lineage()[1] for link in links if link} == {twin}


def test_a_new_branch_changes_neither_the_snapshot_nor_the_revision_of_runs(filled, ecologist):
    before = take_snapshot(filled), log.revision(filled, feeding_runs=True)
    filled.branch = "  Северное   ЛПУ "
    writes.save(ecologist, filled)
    assert models.Site.objects.get().branch == "Северное ЛПУ"
    assert (take_snapshot(filled), log.revision(filled, feeding_runs=True)) == before
    filled.branch, filled.terrain = "Южное ЛПУ", 2
    writes.save(ecologist, filled)
    assert log.revision(filled, feeding_runs=True) != before[1]
