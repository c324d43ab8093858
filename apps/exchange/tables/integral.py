"""Sources in the XML layout of «Интеграл», as a third party describes it. Untested against «Эколог»."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any
from xml.etree import ElementTree

from apps.common.errors import InputError
from apps.documents.reading import Cell, Sheet, limits
from apps.documents.reading.delimited import decode
from apps.documents.reading.markup import Attributes, walk
from apps.documents.reading.sheet import tidy

NAMESPACE = "http://integral.ru"
SOURCE_TAGS = {
    "XCODE": "number",
    "IST_NAME": "name",
    "IST_TP": "kind",
    "IST_H": "height_m",
    "IST_D": "diameter_m",
    "IST_V": "flow_m3_s",
    "IST_W": "speed_m_s",
    "IST_T": "temperature_c",
    "IST_X1": "x_m",
    "IST_Y1": "y_m",
    "IST_X2": "x2_m",
    "IST_Y2": "y2_m",
    "IST_Z": "width_m",
}
EMISSION_TAGS = {"CNT_CP": "code", "CNT_GRS": "g_s", "CNT_TG": "t_year"}
# The type is written for «Эколог», but here the coordinates give the shape.
_READ = {tag: name for tag, name in {**SOURCE_TAGS, **EMISSION_TAGS}.items() if name != "kind"}
_TEXTS = ("XCODE", "IST_NAME", "CNT_CP")


@dataclass
class _Records(Sheet):
    """The records as a table, whose places are those of the XML."""

    positions: list[int] = field(default_factory=lambda: [0])

    def place(self, row: int, column: int | None = None) -> str:
        return f"запись {self.positions[row]}" + ("" if column is None else f", {list(_READ)[column]}")


def is_integral(data: bytes) -> bool:
    head = data[:2000].replace(b"\0", b"")
    return head.lstrip(b"\xef\xbb\xbf\xff\xfe \r\n\t").startswith(b"<") and b"INTEGRAL" in head


def is_integral_sheet(sheet: Sheet) -> bool:
    return isinstance(sheet, _Records)


def read_integral(data: bytes) -> Sheet:
    limits.check_size(len(data))
    sheet = _Records("", [list(_READ.values())])
    path: list[str] = []
    source: dict[str, Cell] = {}
    emitted: list[dict[str, Cell]] = []

    def start(tag: str, _: Attributes) -> None:
        path.append(tag)
        if path[1:] == ["IST", "REC", "CNT", "REC"]:
            emitted.append({})

    def end(tag: str, text: str) -> None:
        path.pop()
        if path[1:] == ["IST", "REC"] and tag in SOURCE_TAGS:
            source[tag] = _cell(tag, text)
        elif path[1:] == ["IST", "REC", "CNT", "REC"] and tag in EMISSION_TAGS:
            emitted[-1][tag] = _cell(tag, text)
        elif path[1:] == ["IST"] and tag == "REC":
            position = sheet.positions[-1] + 1
            if source.get("XCODE") is None:
                raise InputError("не указан номер источника", f"запись {position}, XCODE")
            for values in [{**source, **(emitted[0] if emitted else {})}, *emitted[1:]]:
                sheet.rows.append([values.get(name) for name in _READ])
                sheet.positions.append(position)
            if len(sheet.rows) > limits.ROWS:
                raise limits.beyond("записей", limits.ROWS)
            source.clear()
            emitted.clear()

    walk(decode(data), start, end)
    return sheet


def _cell(tag: str, text: str) -> Cell:
    """A point in XML is always the decimal mark."""
    value = tidy(text)
    plain = (
        value and tag not in _TEXTS and len(value) < 40 and value.lstrip("-").replace(".", "", 1).isdecimal()
    )
    return float(value) if value and plain and "--" not in value else value


def write_integral(sources: Iterable[Mapping[str, Any]], remarks: Iterable[str] = ()) -> bytes:
    """Each source has the fields of SOURCE_TAGS and "emissions"; None is left out.

    The remarks become comments, which the other program passes over.
    """
    root = ElementTree.Element("INTEGRAL", xmlns=NAMESPACE)
    for remark in remarks:
        # Two hyphens in a row may not stand in a comment, and a simple reader could take "<" for a tag.
        text = re.sub("-{2,}", "—", tidy(remark) or "").replace("<", "‹").replace(">", "›")
        root.append(ElementTree.Comment(f" {text} "))
    records = ElementTree.SubElement(root, "IST")
    for position, source in enumerate(sources, 1):
        record = _record(records, {"IST_NN": "position", **SOURCE_TAGS}, {**source, "position": position})
        contents = ElementTree.SubElement(record, "CNT")
        for emission in source["emissions"]:
            _record(contents, EMISSION_TAGS, emission)
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="windows-1251", xml_declaration=True)


def _record(
    parent: ElementTree.Element, tags: Mapping[str, str], values: Mapping[str, Any]
) -> ElementTree.Element:
    record = ElementTree.SubElement(parent, "REC")
    for tag, name in tags.items():
        if (value := values.get(name)) is not None:
            ElementTree.SubElement(record, tag).text = (
                tidy(value) if isinstance(value, str) else f"{value:.15g}"
            )
    return record
