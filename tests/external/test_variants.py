"""The variants of a source in the files of «Интеграл», on their way into a site."""

import json

import pytest

from apps.accounts import writes
from apps.exchange.exporting import integral_xml
from apps.exchange.importing import import_table
from apps.exchange.tables.findings import Choices
from apps.inventory.models import Equipment
from tests.conftest import example_inputs
from tests.exchange.tables import read, sources
from tests.reporting.sites import emitter

MOUTH = {"IST_H": 18, "IST_D": 0.5, "IST_T": 160, "IST_X1": 10, "IST_Y1": 20}
VARIANTS = [
    (
        {"IST_NN": 1, "IST_VN": 1, "XCODE": "7", "IST_W": 6, **MOUTH},
        {"CNT_CP": 301, "CNT_GSGRS": 2, "CNT_TG": 10},
    ),
    (
        {"IST_NN": 1, "IST_VN": 2, "XCODE": "7", "IST_W": 9, **MOUTH},
        {"CNT_CP": 301, "CNT_GSGRS": 3, "CNT_TG": 4},
    ),
]


def as_xml(variants):
    def tags(values):
        return "".join(f"<{tag}>{value}</{tag}>" for tag, value in values.items())

    records = "".join(f"<REC>{tags(own)}<CNT><REC>{tags(rate)}</REC></CNT></REC>" for own, rate in variants)
    return f'<INTEGRAL xmlns="http://integral.ru"><IST>{records}</IST></INTEGRAL>'.encode()


def as_json(variants):
    records = {f"REC{index}": {**own, "CNT": {"REC0": rate}} for index, (own, rate) in enumerate(variants)}
    return json.dumps({"options": {"programm": "ECO"}, "IST": records}).encode("utf-8-sig")


@pytest.mark.parametrize("save", [as_xml, as_json])
@pytest.mark.parametrize(
    ("answer", "expected"), [("1", (6, 2, 10)), ("2", (9, 3, 4)), ("modes", (9, 3, 14)), ("max", (9, 3, 10))]
)
def test_variants_are_asked_about_and_their_rates_never_added(save, answer, expected):
    assert [question.key for question in read(save(VARIANTS))[1].open_questions] == ["variant:0007"]
    [source] = sources(save(VARIANTS), answers={"variant": answer})
    [rate] = source["emissions"]
    assert (source["speed_m_s"], rate["g_s"], rate["t_year"]) == expected


def test_two_fields_of_one_rate_that_disagree_are_a_question():
    data = as_json([(VARIANTS[0][0], {**VARIANTS[0][1], "CNT_GRS": 0})])
    assert [question.key for question in read(data)[1].open_questions] == ["field:CNT_GRS"]
    assert sources(data, answers={"field": "CNT_GSGRS"})[0]["emissions"][0]["g_s"] == 2


def test_two_sources_of_one_number_are_no_variants():
    twin = {**VARIANTS[0][0], "IST_NN": 2}, VARIANTS[0][1]
    [fault] = read(as_xml([VARIANTS[0], twin]))[1].faults
    assert (fault.place, "уже занят" in fault.cause) == ("запись 2", True)


def test_our_modes_go_out_as_variants_and_read_back_as_the_totals(source, site, ecologist):
    for number, mode, g_s in ((1, "зима", 3), (2, "лето", 2)):
        inputs = {"origin": "Паспорт", "emissions": [{"code": "0301", "g_s": g_s, "t_year": 5}]}
        unit = emitter(1, "0301", name="Котёл") | {"inputs": inputs, "number": number, "modes": [mode]}
        writes.save(ecologist, Equipment(source=source, **unit))
    data = integral_xml(site)
    assert b"<IST_VN>2</IST_VN>" in data
    assert sources(data)[0]["emissions"] == [{"code": "0301", "g_s": 3, "t_year": 10}]


def test_our_own_xml_keeps_a_flares_height_even_after_the_flare_has_changed(source, site, ecologist):
    flare = writes.save(ecologist, Equipment(source=source, name="Факел", **example_inputs("flare-d1")))
    data = integral_xml(site)
    assert sources(data)[0]["height_m"] > source.height_m
    writes.delete(ecologist, flare)
    import_table(ecologist, site, data, "xml", Choices())
    assert site.sources.values_list("height_m", "diameter_m", "temperature_c").get() == (10, 0.3, 120)
