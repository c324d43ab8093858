import json
import random

import pytest
from pytest import approx

from apps.common.errors import InputError
from apps.geodesy.axes import PLAIN_AXES, Axes
from apps.geodesy.placing import Placer
from apps.geodesy.systems import CoordinateSystem, PlantGrid
from apps.geodesy.tiles import tiles_over
from apps.geodesy.world import scan_corners
from apps.maps.bringing.reading import read_places
from tests.geodesy import oracle
from tests.geodesy.samples import FENCE, GPS_TABLE, HOUSE, KML, STACK, dxf, kmz

MSK = CoordinateSystem.parse("МСК-56/2")
CADASTRE = Placer(Axes(north_first=True), MSK)
EAST, NORTH = oracle.msk_56_2(*STACK)


def placed(data, placer=CADASTRE):
    return placer.place(read_places(data.encode() if isinstance(data, str) else data))[0]


def geojson(kind, coordinates, **more):
    return json.dumps({"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, **more})


@pytest.mark.parametrize(
    "data",
    [
        KML,
        kmz(),
        KML.decode().replace("UTF-8", "windows-1251").encode("cp1251"),
        geojson("Polygon", [[[lon, lat] for lat, lon in [*FENCE, FENCE[0]]]]),
        "".join(f"{n} {lat} {lon}\n" for n, (lat, lon) in zip("12341", [*FENCE, FENCE[0]], strict=True)),
        "Обозначение характерных точек;X;Y\n1;2;3\n"
        + "".join(
            "н{};{:.2f};{:.2f}\n".format(n, *oracle.msk_56_2(*at)[::-1]) for n, at in enumerate(FENCE, 1)
        ),
    ],
    ids=["kml", "kmz", "cp1251", "geojson", "degrees", "cadastre"],
)
def test_a_boundary_is_the_same_from_every_kind_of_file(data):
    (outline,) = placed(data)
    assert outline.shape == "outline"
    assert outline.vertices == [approx(oracle.msk_56_2(*corner), abs=0.5) for corner in FENCE]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1251", "utf-16"])
def test_a_gps_table_gives_named_points(encoding):
    stack, house = placed(GPS_TABLE.replace("′", "'").replace("″", "''").encode(encoding))
    assert (stack.name, house.name) == ("ИЗА 1 Труба", "Жилой дом")
    assert stack.vertices + house.vertices == [approx(oracle.msk_56_2(*at), abs=0.5) for at in (STACK, HOUSE)]


@pytest.mark.parametrize(("version", "binary"), [("R12", False), ("R2000", False), ("R2018", True)])
def test_a_dxf_gives_its_layers_and_names_a_circle_by_the_text_beside_it(version, binary):
    features = placed(dxf(version, binary), Placer(Axes(north_first=True), None))
    assert [(one.layer, one.name, one.shape, one.vertices) for one in features] == [
        ("Забор", "", "outline", [(0, 0), (200, 0), (200, 100), (0, 100)]),
        ("ИЗА", "0007", "point", [(50, 40)]),
        ("Сети", "", "line", [(10, 10), (90, 10)]),
    ]


def test_a_dxf_is_the_same_with_other_line_ends():
    expected = read_places(dxf())
    assert [read_places(dxf().replace(b"\n", end)) for end in (b"\r", b"  \r\n")] == [expected, expected]


def test_bare_x_and_y_follow_the_site_and_a_mirrored_list_is_refused():
    table = f"№;X;Y\n1;{NORTH:.2f};{EAST:.2f}"
    with pytest.raises(InputError, match="не перепутаны ли X и Y"):
        placed(table, Placer(PLAIN_AXES, MSK))
    for data, placer in [
        (table, CADASTRE),
        (table, Placer(PLAIN_AXES, MSK, swapped=True)),
        (table.replace("X;", "X (МСК-56);"), Placer(PLAIN_AXES, MSK)),
    ]:
        assert placed(data, placer)[0].vertices == [approx((EAST, NORTH), abs=0.01)]


def test_metres_of_another_system_are_converted_and_never_taken_as_they_are():
    in_utm = oracle.utm(*STACK, 40)
    named = geojson("Point", in_utm, crs={"properties": {"name": "urn:ogc:def:crs:EPSG::32640"}})
    told = Placer(PLAIN_AXES, MSK, CoordinateSystem.parse("EPSG:32640"))
    for features in (placed(named), placed(geojson("Point", in_utm), told)):
        assert features[0].vertices == [approx((EAST, NORTH), abs=0.5)]
    plant = Placer(PLAIN_AXES, MSK.with_plant_grid(PlantGrid(EAST, NORTH - 100, 90)))
    table = f"№;X (МСК-56);Y\n1;{NORTH:.2f};{EAST:.2f}"
    assert placed(table, plant)[0].vertices == [approx((-100, 0), abs=0.05)]
    with pytest.raises(InputError, match="названа другая система, МСК-52"):
        placed(table.replace("56", "52", 1))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (KML[:200], "KML повреждён"),
        (kmz()[:-30], "повреждён"),
        (dxf()[:3000], "DXF записан не полностью"),
        (b"AC1032\0\0", "DWG"),
        (KML.replace(b"55.1,", b"55,1,"), "метка «Граница площадки»"),
        (KML.replace(b"<kml ", b"<!DOCTYPE kml><kml "), "DOCTYPE"),
        (GPS_TABLE.replace("51,78", ""), "строка 3: задана только одна координата"),
        (GPS_TABLE.replace("46′", "66′"), "строка 2"),
        ("Координаты в СК-42\n" + GPS_TABLE, "не в WGS 84"),
        (geojson("Point", [55.1, 51.7], crs="EPSG:4284"), "EPSG:4284"),
        ("Номер точки;X\n1;428197,25", "не найдены координаты"),
        ("Вещество;г/с\nАзота диоксид;0,5", "не найдены координаты"),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "file",
)
def test_a_bad_file_is_refused_with_its_place_and_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        placed(data)


def test_a_total_is_no_point_and_an_exponent_is_a_number():
    file = read_places("№;Широта;Долгота\n1;5,178E+01;5.511e+01\nИтого;51,78;55,11".encode())
    assert [one.vertices for one in file.features] == [[(55.11, 51.78)]]
    assert "строка 3" in file.notes[0]


def test_degrees_need_a_system():
    with pytest.raises(InputError, match="в файле градусы, а объект не привязан"):
        placed(KML, Placer(PLAIN_AXES, None))


def test_a_damaged_file_is_read_or_refused_and_never_crashes():
    dice = random.Random(7)
    refused = 0
    for sample in (KML, kmz(), GPS_TABLE.encode(), geojson("LineString", [[0, 0], [900, 5]]).encode()):
        for _ in range(60):
            data = bytearray(sample)
            for _ in range(3):
                data[dice.randrange(len(data))] = dice.choice(b'0159,.;- \n<>[]"e')
            try:
                placed(bytes(data))
            except InputError:
                refused += 1
    assert 100 < refused < 240


def test_a_world_file_places_the_middle_of_the_first_pixel():
    site = Placer(PLAIN_AXES, None)
    assert scan_corners(b"2\n0\n0\n-2\n1001\n499\n", 200, 100, site) == (1000 + 500j, 1400 + 300j)
    # A quarter turn anticlockwise, with a decimal comma.
    assert scan_corners(b"0\r\n1\r\n1\r\n0\r\n-49,5\r\n-99,5", 200, 100, site) == (-50 - 100j, 50 + 100j)
    for data, cause in [(b"2 0 0 2 0 0", "отразить"), (b"2 0 0 -3 0 0", "растянуть"), (b"2 0 0", "шесть")]:
        with pytest.raises(InputError, match=cause):
            scan_corners(data, 200, 100, site)


def test_the_tiles_cover_the_window_and_none_lie_outside_the_system():
    # At zoom 10 the tile 668/338 has its top left corner at 52.05249° N, 54.84375° E.
    (tile,) = tiles_over(MSK, (EAST - 50, NORTH + 10_000, EAST + 50, NORTH + 10_100), 0.01)
    assert tile[:3] == (10, 668, 338)
    assert tile.corners[0] == approx(oracle.msk_56_2(52.052490, 54.84375), abs=1)
    assert tiles_over(MSK, (-500, -500, 500, 500), 1) == []
