import math

import pytest
from pytest import approx

from apps.common.errors import InputError
from apps.geodesy import msk
from apps.geodesy.axes import Axes
from apps.geodesy.degrees import degrees_text, parse_latitude, parse_longitude, parse_place
from apps.geodesy.systems import CoordinateSystem, PlantGrid
from tests.geodesy import oracle

OWN = "+proj=tmerc +lon_0=60 +x_0=5000 +y_0=-6e6 +ellps=krass +towgs84=23.57,-140.95,-79.8,0,0.35,0.79,-0.22"


def assert_agrees(system, degrees, metres):
    """To 0.5 m in both directions. A degree of latitude is 111 km."""
    assert math.dist(system.to_metres(*degrees), metres) < 0.5
    latitude, longitude = system.to_degrees(*metres)
    off = math.hypot(latitude - degrees[0], (longitude - degrees[1]) * math.cos(math.radians(latitude)))
    assert off * 111_300 < 0.5


@pytest.mark.parametrize(
    ("name", "degrees", "metres"),
    [
        ("МСК-56/2", (51.7682, 55.097), oracle.msk_56_2(51.7682, 55.097)),
        ("мск 56, зона 2", (52.9, 53.6), oracle.msk_56_2(52.9, 53.6)),
        ("EPSG:32640", (51.7682, 55.097), oracle.utm(51.7682, 55.097, 40)),
        ("epsg:32643", (66.08, 76.68), oracle.utm(66.08, 76.68, 43)),
        ("EPSG:28410", (51.7682, 55.097), oracle.gauss_kruger(51.7682, 55.097, 57, 10_500_000, 0)),
        (OWN, (56.84, 60.6), oracle.gauss_kruger(56.84, 60.6, 60, 5000, -6e6)),
    ],
)
def test_known_points_agree_in_both_directions(name, degrees, metres):
    assert_agrees(CoordinateSystem.parse(name), degrees, metres)


@pytest.mark.slow
def test_a_sample_of_the_zones_agrees_with_the_textbook():
    for zone in msk.zones()[::8]:
        figures = float(zone.meridian_deg), float(zone.false_east_m), float(zone.false_north_m)
        degrees = (58, (figures[0] + 1.2 + 180) % 360 - 180)
        metres = oracle.gauss_kruger(*degrees, *figures)
        assert_agrees(CoordinateSystem.parse(zone.key), degrees, metres)


def test_every_zone_is_found_by_its_key_and_carries_its_caveats():
    assert all(msk.find_zone(zone.key).proj == zone.proj for zone in msk.zones())
    assert "не опубликованы" in CoordinateSystem.parse("МСК-56/2").caveats[0]
    assert "сомнительны" in CoordinateSystem.parse("МСК-11/5").caveats[1]


@pytest.mark.parametrize(
    ("north_first", "anchor", "printed"),
    [(False, (300, 400), (863, 324.4)), (True, (400, 300), (324.4, 863))],
)
def test_the_worked_example_of_a_local_system(north_first, anchor, printed):
    """A vendor's answer at eco-c.ru/tickets/694: the point (1000; 1000) in a system turned by 340°."""
    axes = Axes(north_first)
    grid = PlantGrid(*axes.stored(*anchor), turn_deg=340)
    assert axes.shown(*grid.from_main(1000, 1000)) == approx(printed, abs=0.05)
    assert grid.to_main(*axes.stored(*printed)) == approx((1000, 1000), abs=0.05)


def test_a_plant_grid_turned_a_quarter_has_its_north_in_the_east():
    origin, east = oracle.msk_56_2(51.77, 55.1), oracle.msk_56_2(51.77, 55.11)
    tied = CoordinateSystem.parse("МСК-56/2").with_plant_grid(PlantGrid(*origin, 90))
    assert_agrees(tied, (51.77, 55.11), (origin[1] - east[1], east[0] - origin[0]))
    # The meridians converge by the difference of longitudes times the sine of the latitude.
    assert tied.azimuth_at(0, 0) == approx(90 + (55.1 - 55.0333) * math.sin(math.radians(51.77)), abs=0.01)
    # A hundredth of a degree of longitude is 690.3 m on this parallel.
    assert_agrees(CoordinateSystem.around(51.77, 55.1, 90), (51.77, 55.11), (0, 690.3))


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("МСК-89/3", "в перечне нет"),
        ("МСК-56", "выберите зону"),
        ("МСК-66/2", r"МСК-66/2 \(6°\); МСК-66/2 \(3°\)"),
        ("EPSG:4326", "плоская система в метрах"),
        ("EPSG:2263", "плоская система в метрах"),
        ("EPSG:3857", "искажает расстояния"),
        ("EPSG:999999", "нет в реестре"),
        ("местная", "не система координат"),
        ("+proj=tmerc +lon_0=60 +ellps=krass", "нет \\+towgs84"),
        ("+proj=utm +zone=99 +datum=WGS84", "не описывает проекцию"),
        (f"{OWN} +units=ft", "не принимается"),
        (f"{OWN} +nadgrids=shift.gsb", "не принимается «\\+nadgrids"),
        (f"{OWN} +geoidgrids=heights.tif", "не принимается «\\+geoidgrids"),
        ("+init=list:1 +proj=tmerc", "не принимается «\\+init"),
        ("+proj=pipeline +step +proj=utm +zone=40", "не принимается"),
    ],
)
def test_a_system_that_would_mislead_or_read_a_file_is_refused(name, cause):
    with pytest.raises(InputError, match=cause):
        CoordinateSystem.parse(name)


@pytest.mark.parametrize("metres", [(428_413, 2_304_693), (51.77, 55.1), (2_304_693, 4e7)])
def test_mirrored_metres_and_degrees_taken_for_metres_lie_outside_the_system(metres):
    with pytest.raises(InputError, match="за пределами"):
        CoordinateSystem.parse("МСК-56/2").to_degrees(*metres)


@pytest.mark.parametrize(
    "text",
    [
        "51,7625",
        51.7625,
        "51°45′45″",
        "51° 45' 45.0'' с. ш.",
        "N51 45.75",
        "51:45:45",
        "51º45,75'N",
        "51 45 45 С",
    ],
)
def test_a_latitude_is_read_however_it_is_written(text):
    assert parse_latitude(text) == approx(51 + 45 / 60 + 45 / 3600, abs=1e-9)


@pytest.mark.parametrize("text", ["", "91", "51°61′", "51,5°30′", "55°06′ в. д.", "-51 S", "51°45′45″ 3"])
def test_a_wrong_latitude_is_refused(text):
    with pytest.raises(ValueError):
        parse_latitude(text)


@pytest.mark.parametrize(
    "text",
    [
        "51,75 55,1",
        "51.75,55.1",
        "51,75; 55,1",
        "51,75, 55,1",
        "51 45 00 55 06 00",
        "E55°06′ N51°45′",
        degrees_text(51.75, 55.1),
    ],
)
def test_a_pair_is_read_from_one_text(text):
    assert parse_place(text) == approx((51.75, 55.1))


def test_west_and_south_are_negative_and_one_number_is_no_pair():
    assert (parse_longitude("172°30′ з. д."), parse_latitude("-0°30′")) == (-172.5, -0.5)
    with pytest.raises(ValueError):
        parse_place("51,75")
