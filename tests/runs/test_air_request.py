"""The joint between the inventory and the air study."""

import datetime
from typing import Literal, get_args, get_origin

import pytest
from pytest import approx

from apps.common.errors import InputError
from apps.common.validation import validate
from apps.dispersion.model import Model
from apps.dispersion.study import probe, study
from apps.inventory.checking import check_snapshot
from apps.inventory.models.sites import WIND_FIELDS
from apps.inventory.records import Snapshot
from apps.inventory.totals import compute_totals
from apps.runs.air import accident_request, air_in, present_request, source_number, year_requests
from apps.runs.air_request import sources_of
from apps.runs.computing import compute_run
from tests.dispersion import oracle
from tests.runs.sites import SHARE_OF_1_G_S, boiler_house, entered, stack

# The fields that the air study is not meant to see. Any other must change what it is asked.
NOT_FOR_DISPERSION = {
    "SiteRecord": {
        *("name", "code", "registered_on", "address", "developer", "note", "stamps"),  # only printed
        *("oktmo", "okved"),  # only printed
        # The origin counts only through the turn, which so small a move leaves as it is.
        *("origin_east_m", "origin_north_m", "origin_latitude", "origin_longitude"),
        *("background_letter", "background_valid_until"),  # only printed
        *("nox_factor", "inventory_year"),  # the sheets and the totals use them
        *("category", "first_year", "terms", "strategy", "regulated_activity"),  # the norms use them
    },
    "SourceRecord": {"workshop", "area_number", "area_name", "note", "stamps"},  # only printed
    "BackgroundRecord": {"stamps"},
    "Mouth": {"computed", "equivalent", "flow_m3_s"},  # the flow is the speed times the area
    "Variant": set(),
    "Rate": set(),
}
VENT = {"height_m": 8, "diameter_m": 0.1, "speed_m_s": 1320, "temperature_c": None}
VIRTUAL = {
    "jet": "virtual",
    "virtual_height_m": 25,
    "virtual_diameter_m": 1.2,
    "virtual_speed_m_s": 20,
    "virtual_temperature_c": 30,
    "virtual_origin": "Расчёт ВНИИГАЗ",
}


def snapshot_of(*sources, site=(), **more):
    return check_snapshot(validate(Snapshot, boiler_house(site, sources=list(sources), **more)))


def request_for(snapshot):
    return present_request(snapshot, compute_totals(snapshot))


def another(record, name):
    """A different value for a field, of the same type."""
    value, kind = getattr(record, name), type(record).model_fields[name].annotation
    if get_origin(kind) is Literal:
        return next(option for option in get_args(kind) if option != value)
    if isinstance(value, bool):
        return not value
    if isinstance(value, list | dict) and value:
        return type(value)()
    others = {"number": "0099", "code": "0301", "first_year": 2030, "modes": ["зима"], "choice": "труба"}
    if name in others:
        return others[name]
    if isinstance(value, int | float):
        return value + 1 if isinstance(value, int) else value + 0.25
    return f"{value}!" if isinstance(value, str) else None


def ignored_fields(records, asked):
    """The fields whose change leaves `asked()` as it was, in each of the records."""
    before, ignored = asked(), set(type(records[0]).model_fields)
    for record in records:
        for name in sorted(ignored):
            value = getattr(record, name)
            setattr(record, name, another(record, name))
            try:
                if asked() != before:
                    ignored.remove(name)
            except InputError:  # it was looked at and refused
                ignored.remove(name)
            setattr(record, name, value)
    return ignored


def test_every_field_reaches_the_study_or_is_listed_as_not_for_it():
    """A new field needs a value below, or a place in NOT_FOR_DISPERSION."""
    site = dict.fromkeys(WIND_FIELDS, 12.5) | {"calm_percent": 5, "winter_temperature_c": -20}
    site |= {"crs": "EPSG:32640", "origin_east_m": 300_000, "origin_north_m": 5_700_000, "turn_deg": 30}
    site |= {"post_x_m": 5, "post_y_m": 5, "registered_on": datetime.date(2020, 1, 1)}
    rectangular = {
        "diameter_m": None,
        "mouth_length_m": 1,
        "mouth_width_m": 2,
        "speed_m_s": None,
        "flow_m3_s": 3,
    }
    area = {"x2_m": 10, "y2_m": 10, "width_m": 5, "terrain": 1.5}
    sides = {f"{side}_mg_m3": 0.1 for side in ("north", "east", "south", "west", "annual")}
    snapshot = snapshot_of(
        stack("0001", entered(1, "Котёл", 1, 1, group="котлы")),
        stack("0002", entered(1, "Печь", 1, 1), **rectangular, **area),
        stack("0003", entered(1, "Свеча", 1, 1), **VENT, **VIRTUAL),
        site=site,
        equipment_groups=[{"name": "котлы", "at_most": 1}],
        backgrounds=[{"code": "0330", "mg_m3": 0.2, **sides}],
    )
    results = compute_totals(snapshot).sources
    variants = [result.variants[0] for result in results]
    variants[0].uses = {"котлы": 1}

    def request():
        return request_for(Snapshot(**{name: getattr(snapshot, name) for name in Snapshot.model_fields}))

    def entries():
        return [
            sources_of(source, [variant]) for source, variant in zip(snapshot.sources, variants, strict=True)
        ]

    def entries_of_any_mouth():
        return entries() if all(variant.mouth for variant in variants) else None

    assert {
        "SiteRecord": ignored_fields([snapshot.site], request),
        "SourceRecord": ignored_fields(snapshot.sources, request),
        "BackgroundRecord": ignored_fields(snapshot.backgrounds, request),
        "Mouth": ignored_fields([variant.mouth for variant in variants[:2]], entries),
        "Variant": ignored_fields(variants, entries_of_any_mouth),
        "Rate": ignored_fields(variants[0].emissions, entries),
    } == NOT_FOR_DISPERSION


def test_a_zero_flow_beside_a_speed_is_a_blank():
    request = request_for(snapshot_of(stack("0001", entered(1, "Котёл", 12, 1), flow_m3_s=0)))
    assert Model(request.scenario()).peaks()[0].cm_mg_m3 == approx(0.1864, rel=1e-3)


def test_seasons_are_kept_apart_with_no_winter_temperature_and_an_old_run_is_probed_as_it_was_made():
    summer, winter = (entered(1, "Котёл", g_s, 1) for g_s in (4, 6))
    snapshot = snapshot_of(stack("0001", summer, season="summer"), stack("0002", winter, season="winter"))
    result = compute_run(snapshot)
    assert result.present.verdict("0330").worst.share == approx(6 * SHARE_OF_1_G_S, rel=1e-3)
    assert [flag.kind for flag in result.present.flags] == ["no_winter_air"]
    assert probe(air_in(result, "present"), "0330", 0, 430).share == approx(6 * SHARE_OF_1_G_S, rel=1e-3)
    result.present.seasons = ["summer"]  # as release 1.0.0 stored it, with both sources running
    assert probe(air_in(result, "present"), "0330", 0, 430).share == approx(10 * SHARE_OF_1_G_S, rel=1e-3)


@pytest.mark.parametrize(
    ("jet", "computed", "kind", "said"),
    [
        ({}, VENT, "supersonic", "вне области"),
        ({"jet": "widened"}, VENT | {"diameter_m": 0.2, "speed_m_s": 330}, "widened", "расширенное до 0,2 м"),
        (
            VIRTUAL,
            {"height_m": 25, "diameter_m": 1.2, "speed_m_s": 20, "temperature_c": 30},
            "virtual",
            "ВНИИГАЗ",
        ),
    ],
)
def test_a_supersonic_vent_is_computed_as_chosen_and_says_so(jet, computed, kind, said):
    result = study(request_for(snapshot_of(stack("0001", entered(1, "Свеча", 1, 1), **VENT, **jet))))
    mouth = {name: value for name, value in computed.items() if value is not None}
    (peak,), (flag,) = result.peaks, result.flags
    expected = oracle.peak(mouth, {"a": 200, "air_temperature_c": 25})
    assert (peak.cm_mg_m3, peak.xm_m, peak.um_m_s) == approx(expected[:3])
    assert flag.kind == kind
    assert said in flag.text
    assert any("виртуальн" in text for text in result.assumptions) == (kind != "supersonic")


def test_grouped_equipment_on_one_vent_is_named_and_its_source_has_one_peak():
    units = [entered(number, "Сброс", g_s, 1, group="сбросы") for number, g_s in ((1, 2), (2, 5), (3, 3))]
    vent = stack("0001", *units, entered(4, "Утечка", 1, 1))
    result = study(request_for(snapshot_of(vent, equipment_groups=[{"name": "сбросы", "at_most": 2}])))
    reading = result.point(1).reading("0330")
    assert reading.share == approx(9 * SHARE_OF_1_G_S, rel=1e-3)
    assert reading.running_equipment == {"0001": [2, 3]}
    assert [(peak.g_s, peak.cm_share) for peak in result.peaks] == [(9, approx(9 * SHARE_OF_1_G_S, rel=1e-3))]


@pytest.mark.parametrize("settlings", [(2, 2, 2), (2, 2.5, 3)])
def test_a_site_with_a_group_has_the_verdicts_of_the_same_site_with_modes(settlings):
    """Two units share a stack. They add up in it while their dust is alike, and are alternatives if not."""

    def verdicts(memberships, **more):
        first, second, third = (
            entered(number, "Мельница", g_s, 10 * g_s, code="2902", settling=settling, **membership)
            for number, g_s, settling, membership in zip(
                (1, 2, 3), (5, 4, 3), settlings, memberships, strict=True
            )
        )
        sources = stack("0001", first, second), stack("0002", third, y_m=300, height_m=15)
        points = [{"name": "Дом", "x_m": 0, "y_m": y_m} for y_m in (-250, 150, 430, 3000)]
        result = study(request_for(snapshot_of(*sources, points=points, **more)))
        return [point.reading("2902").share for point in result.points[:4]]

    grouped = verdicts([{"group": "мельницы"}] * 3, equipment_groups=[{"name": "мельницы", "at_most": 2}])
    written = verdicts([{"modes": modes} for modes in (["1+2", "1+3"], ["1+2", "2+3"], ["1+3", "2+3"])])
    assert grouped == approx(written, rel=1e-3)
    assert grouped != approx(verdicts([{}] * 3), rel=0.05)


def test_each_distinct_year_has_a_request():
    snapshot = snapshot_of(
        stack("0001", entered(1, "Котёл", 1, 1)),
        stack("0002", entered(1, "Новый котёл", 2, 1), first_year=2029),
        planned_rates=[
            {"source": "0001", "first_year": 2031, "last_year": 2031, "g_s_factor": 3, "reason": "Ремонт"}
        ],
    )
    totals = compute_totals(snapshot)
    assert [source.number for source in present_request(snapshot, totals).sources] == ["0001"]
    rates = [
        (years, [s.emissions[0].g_s for s in one.sources]) for years, one in year_requests(snapshot, totals)
    ]
    assert rates == [([2029, 2030, 2032, 2033], [1, 2]), ([2031], [3, 2])]


def test_an_accident_takes_in_the_members_of_an_incomplete_group_only_if_it_is_computed():
    boiler = stack(
        "0001", entered(1, "Котёл", 1, 1, code="0337"), entered(2, "Разрыв", 1, 1, release="accident")
    )
    for choices, codes in (([], {"0330"}), ([{"code": "6010", "reason": "Эксперт"}], {"0330", "0337"})):
        snapshot = snapshot_of(boiler, group_choices=choices)
        request = accident_request(snapshot, compute_totals(snapshot))
        assert {substance.code for substance in request.emitted()} == codes
        assert {source_number(source.number) for source in request.sources} == {"0001"}
        assert [group.code for group in request.computed_groups()] == ["6010"] * len(choices)


def test_a_value_that_the_study_refuses_is_named_as_the_user_knows_it():
    snapshot = snapshot_of(stack("0001", entered(1, "Свеча", 1, 1), diameter_m=0.001, flow_m3_s=1000))
    with pytest.raises(InputError, match=r"^Источник 0001: должно быть не больше"):
        request_for(snapshot)
    snapshot = snapshot_of(
        stack("0001", entered(1, "Котёл", 1, 1)), points=[{"name": "Дом", "x_m": 1e6, "y_m": 0}]
    )
    with pytest.raises(InputError, match=r"^Контрольная точка «Дом»: до источников 1000 км"):
        request_for(snapshot)
