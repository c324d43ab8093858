import math
from xml.etree import ElementTree

import pytest

from apps.accounts import writes
from apps.common.errors import InputError
from apps.exchange.exporting import integral_xml
from apps.exchange.importing import import_table
from tests.exchange.tables import EXPECTED, read, sample, sources

FILE = """<?xml version="1.0" encoding="windows-1251"?>
<INTEGRAL xmlns="http://integral.ru"><IST>
<REC><IST_NN>1</IST_NN><XCODE>7</XCODE><IST_NAME>Труба</IST_NAME><IST_TP>1</IST_TP><IST_H>{height}</IST_H>
<IST_D>0.5</IST_D><IST_V>1.227</IST_V><IST_W>6.25</IST_W><IST_T>160</IST_T><IST_P>1.29</IST_P>
<IST_X1>120,5</IST_X1><IST_Y1>-40</IST_Y1><IST_X2>0</IST_X2><IST_Y2>0</IST_Y2><IST_Z>0</IST_Z>
<CNT><REC><CNT_CP>301</CNT_CP><CNT_GRS>1.234</CNT_GRS><CNT_TG>2E-3</CNT_TG></REC></CNT></REC>
</IST></INTEGRAL>"""


def test_a_file_in_the_layout_is_read():
    mouth = {"height_m": 18, "diameter_m": 0.5, "speed_m_s": 6.25, "temperature_c": 160}
    emissions = [{"code": "0301", "g_s": 1.234, "t_year": 0.002}]
    expected = {"number": "0007", "name": "Труба", "x_m": 120.5, "y_m": -40, **mouth, "emissions": emissions}
    assert sources(FILE.format(height=18).encode("cp1251")) == [expected]


def test_a_fault_names_the_record_and_the_tag():
    [fault] = read(FILE.format(height="нет данных").encode("cp1251"))[1].faults
    assert fault.place == "запись 1, IST_H"


def test_the_export_reads_back_and_imports_as_no_change(site, ecologist):
    import_table(ecologist, site, sample("plain.csv"), "файл")
    data = integral_xml(site)
    assert sources(data) == EXPECTED
    assert import_table(ecologist, site, data, "xml").lines == []
    assert b"windows-1251" in data[:60]
    kinds = ElementTree.fromstring(data).iterfind("{http://integral.ru}IST/{*}REC/{*}IST_TP")
    assert [kind.text for kind in kinds] == ["1", "1", "3"]


def test_computed_emissions_a_rectangular_mouth_and_any_name_are_exported(boiler, source, site, ecologist):
    source.name, source.diameter_m, source.mouth_length_m, source.mouth_width_m = "<Ø & м³>", None, 0.6, 0.3
    writes.save(ecologist, source)
    data = integral_xml(site)
    [found] = sources(data)
    assert (found["name"], found["diameter_m"], found["speed_m_s"]) == ("<Ø & м³>", pytest.approx(0.4), 5)
    assert float(ElementTree.fromstring(data).findtext(".//{*}IST_V")) == pytest.approx(math.pi * 0.04 * 5)
    [carbon] = [row for row in found["emissions"] if row["code"] == "0337"]
    assert (carbon["g_s"], carbon["t_year"]) == pytest.approx((0.000783, 0.01915), rel=0.005)


def test_an_empty_site_has_nothing_to_export(site):
    with pytest.raises(InputError, match="нет действующих источников"):
        integral_xml(site)
