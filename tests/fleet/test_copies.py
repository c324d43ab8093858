import pytest
from django.urls import reverse

from apps.accounts import writes
from apps.common.errors import InputError
from apps.documents.csv import table_csv
from apps.documents.reading import read_sheets
from apps.documents.xlsx import tables_xlsx
from apps.exchange.archive.reading import read_archive
from apps.fleet.copies import make_copy
from apps.fleet.copy_table import SAMPLE, copy_template, read_copies
from apps.fleet.orders import start_copying
from apps.inventory.loading import load_snapshot
from apps.inventory.models import Site, Zone
from tests.conftest import ROOT
from tests.fleet.stations import filled_copies, outcomes, pasted, station

NAME, CODE, HEIGHT = "Наименование объекта", "Код объекта ОНВ", "Источник 0001: Высота, м"
RATE = "0001.1 «Свеча»: Максимальный выброс (0410), г/с"


@pytest.fixture
def model(ecologist, enterprise):
    own = {"address": "с. Образцово", "oktmo": "53701000"}
    return station(ecologist, enterprise, "ГРС-0", branch="Юг", code="К-0", site=own)


def faults(user, model, *rows):
    with pytest.raises(InputError) as caught:
        read_copies(user, model, pasted(*rows))
    return [str(problem) for problem in caught.value.problems]


def test_each_row_of_the_template_becomes_a_site(ecologist, model):
    rows = [
        {NAME: "ГРС-1", CODE: "К-1", "Широта": "51°30′", "Долгота": 55.25, HEIGHT: 12.5, RATE: "0,25"},
        {NAME: "ГРС-2", "Филиал": "Север", "Категория": "iii", "ОКТМО": 1701000},
        {NAME: "грс-0", HEIGHT: 1},
        {NAME: "Итого:", HEIGHT: 13.5},
    ]
    data = filled_copies(tables_xlsx([copy_template(model)]), rows)
    plan = read_copies(ecologist, model, read_sheets(data, ""))
    assert plan.notes == ["Эти объекты уже есть и не изменятся: грс-0."]
    assert Site.objects.count() == 1
    outcomes(start_copying(ecologist, model, plan.new))
    fields = (
        "name",
        "code",
        "branch",
        "category",
        "address",
        "oktmo",
        "origin_latitude",
        "sources__height_m",
    )
    assert list(Site.objects.values_list(*fields)) == [
        ("ГРС-0", "К-0", "Юг", "II", "с. Образцово", "53701000", None, 35),
        ("ГРС-1", "К-1", "Юг", "II", "", "", 51.5, 12.5),
        ("ГРС-2", "", "Север", "III", "", "01701000", None, 35),
    ]
    rates = [site.sources.get().equipment.get().inputs["emissions"][0]["g_s"] for site in Site.objects.all()]
    assert rates == [1, 0.25, 1]


@pytest.mark.slow
def test_the_sample_row_of_a_real_station_reads_back_as_no_difference(ecologist, enterprise):
    snapshot = read_archive(ROOT / "fixtures/demo/gas-distribution.json").snapshot
    site = load_snapshot(ecologist, enterprise, snapshot).site
    template = copy_template(site)
    assert len({column.header for column in template.columns}) == len(template.columns)
    data = table_csv(template).replace(SAMPLE.encode(), "Новая".encode())
    (values,) = read_copies(ecologist, site, read_sheets(data, "")).new
    assert {key for key in values if not key.endswith(("x_m", "y_m", "2_m"))} == {"name"}


def test_every_fault_names_its_cell(ecologist, model):
    assert faults(ecologist, model, ["№", "Название", HEIGHT, RATE], [1, "А", 900, "-1"]) == [
        f"ячейка C2 ({HEIGHT}): допустимо от 0 до 500",
        f"ячейка D2 ({RATE}): допустимо от 0 до 10000000 г/с",
    ]
    rows = [["А", "К-0", ""], ["Б", "", 51], ["б", "", ""], ["", "К-5", ""]]
    assert faults(ecologist, model, [NAME, "Код", "Широта"], *rows) == [
        f"ячейка B2 ({CODE}): этот код уже есть у объекта «ГРС-0»",
        "строка 3 (Долгота): нужны и широта, и долгота",
        f"ячейка A4 ({NAME}): такое наименование уже есть выше (строка 3)",
        f"ячейка A5 ({NAME}): нужно наименование объекта",
    ]
    (unknown,) = faults(ecologist, model, [NAME, "Источник 0001: Высота"], ["А", 1])
    assert unknown.startswith("ячейка B1: у образца нет величины")
    assert HEIGHT in unknown
    assert faults(ecologist, model, [NAME], ["А", 1]) == ["ячейка B2: у этого столбца нет заголовка"]
    assert "нет строк под заголовком" in faults(ecologist, model, ["Что-то"], ["А"])[0]


def test_a_value_is_checked_with_the_rest_of_its_row(ecologist, model):
    fault, *_ = faults(ecologist, model, [NAME, "Роза ветров: С, %"], ["А", 50])
    assert fault.startswith("строка 2 (Роза ветров")
    heads = [NAME, "Источник 0001: Скорость выхода, м/с", "Источник 0001: Расход, м³/с"]
    (values,) = read_copies(ecologist, model, pasted(heads, ["А", "очистить", "0,5"])).new
    assert make_copy(ecologist, model, values).sources.values_list("speed_m_s", "flow_m3_s").get() == (
        None,
        0.5,
    )


def test_a_surveyed_site_moves_as_a_whole(ecologist, model):
    """On its zone's central meridian, 57° E, a place has an easting of 500 km."""
    Site.objects.update(crs="EPSG:32640", grid_x_min_m=399_570, grid_y_min_m=5_699_570)
    model.sources.update(x_m=400_000, y_m=5_700_000)
    model.points.update(x_m=400_000, y_m=5_700_430)
    model.refresh_from_db()
    corners = [[400_000, 5_700_000], [400_100, 5_700_000], [400_000, 5_700_100]]
    writes.save(ecologist, Zone(site=model, kind="boundary", points=corners))
    site = make_copy(ecologist, model, {"name": "А", "latitude": 52, "longitude": 57})
    source, house = site.sources.get(), site.points.get()
    assert (source.x_m, site.grid_x_min_m, house.x_m) == (500_000, 499_570, 500_000)
    assert site.coordinate_system.to_degrees(source.x_m, source.y_m) == pytest.approx((52, 57))
    assert house.y_m - source.y_m == pytest.approx(430)
    assert site.zones.get().points[1] == pytest.approx([500_100, source.y_m])
    Site.objects.update(crs="")
    model.refresh_from_db()
    with pytest.raises(InputError, match="система не названа"):
        make_copy(ecologist, model, {"name": "Б", "latitude": 52, "longitude": 57})


def test_one_site_is_made_from_a_form(ecologist, model, client_of):
    client, url = client_of(ecologist), reverse("site-copy", args=[model.pk])
    assert "уже есть" in client.post(url, {"name": "ГРС-0"}).context["one"].errors["name"][0]
    answer = client.post(url, {"name": "ГРС-7", "branch": "Юг", "degrees": "51,5; 55,25"})
    site = Site.objects.get(name="ГРС-7")
    assert answer.url == site.get_absolute_url()
    assert (site.origin_latitude, site.origin_longitude, site.sources.count()) == (51.5, 55.25, 1)
