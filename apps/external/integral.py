"""Writes the XML layout of «Интеграл», as third parties describe it. Untested against «Эколог».

They describe sources, their variants and the variants of a calculation. They give no tags for settling,
points, the grid or the background, so those stand in a namespace of our own.
"""

import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from apps.documents.reading.sheet import tidy

# `predel read` takes the tags from here and has no database, while an assignment needs the models.
if TYPE_CHECKING:
    from apps.external.assignment import Assignment

NAMESPACE = "http://integral.ru"
OWN_NAMESPACE = "urn:predel:external"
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
# Files of that program hold these values twice, and nobody says which of the two it reads.
TWIN_TAGS = {"IST_XX1": "x_m", "IST_YY1": "y_m", "IST_XX2": "x2_m", "IST_YY2": "y2_m"}
TWIN_EMISSION_TAGS = {"CNT_GSGRS": "g_s", "CNT_TGTG": "t_year"}
OWN_TAGS = {
    "MODES": "modes",
    "SEASON": "season",
    "EQUIPMENT": "equipment",
    "TERRAIN": "terrain",
    "DERIVED_MOUTH": "derived",  # a mouth that we computed; every record of ours has this tag, 1 or 0
}
IN_USE, SWITCHED_OFF = 1, -1


def write_integral(sources: Iterable[Mapping[str, Any]], remarks: Iterable[str] = ()) -> bytes:
    """Each source has the fields of SOURCE_TAGS and "emissions"; None is left out.

    The variants of one source share a "position" and differ in "variant". The remarks become comments.
    """
    return _written(_root(sources, remarks))


def assignment_xml(assignment: "Assignment") -> bytes:
    from apps.external.assignment import UNTESTED

    heading = f"Задание {assignment.code}. {assignment.title}."
    root = _root(assignment.variants, [heading, UNTESTED, *assignment.instructions])
    _calculations(SubElement(root, "ECO_CV"), assignment)
    study, climate, shown = assignment.study, assignment.request.climate, assignment.axes.shown
    task = _own(root, "TASK", code=assignment.code, standard=study.standard)
    _own(task, "CLIMATE", **climate.model_dump() | {"max_wind_m_s": study.max_wind_m_s})
    for verdict in study.verdicts:
        if verdict.limit_mg_m3:
            _own(task, "LIMIT", **verdict.model_dump(include={"code", "averaging", "limit_mg_m3"}))
    for group in study.groups:
        _own(task, "GROUP", code=group.code, members=" ".join(group.members), factor=group.factor)
    for code, used in study.background.items():
        _own(task, "BACKGROUND", code=code, **used.one_time.model_dump(), annual=used.annual_mg_m3)
    for point in study.points:
        x, y = shown(point.x_m, point.y_m)
        _own(task, "POINT", x=x, y=y, **point.model_dump(include={"number", "name", "kind", "allowed_share"}))
    grid = study.grid
    (x, y), (along_x, along_y) = shown(grid.x_min_m, grid.y_min_m), shown(grid.columns, grid.rows)
    _own(task, "GRID", x_min=x, y_min=y, step_m=grid.step_m, nodes_x=along_x, nodes_y=along_y)
    return _written(root)


def _root(sources: Iterable[Mapping[str, Any]], remarks: Iterable[str]) -> Element:
    root = Element("INTEGRAL", {"xmlns": NAMESPACE, "xmlns:predel": OWN_NAMESPACE})
    for remark in remarks:
        # A comment is not escaped: it may not hold two hyphens in a row, and a name must not look like a tag.
        text = re.sub("-{2,}", "—", tidy(remark) or "").replace("<", "‹").replace(">", "›")
        root.append(ElementTree.Comment(f" {text} "))
    records = SubElement(root, "IST")
    tags = {"IST_NN": "position", "IST_VN": "variant", **SOURCE_TAGS, **TWIN_TAGS}
    tags |= {f"predel:{tag}": name for tag, name in OWN_TAGS.items()}
    for position, source in enumerate(sources, 1):
        record = _record(records, tags, {"position": position, "variant": 1, **source})
        contents = SubElement(record, "CNT")
        for emission in source["emissions"]:
            _record(
                contents, {**EMISSION_TAGS, **TWIN_EMISSION_TAGS, "predel:SETTLING": "settling"}, emission
            )
    return root


def _calculations(parent: Element, assignment: "Assignment") -> None:
    for number, calculation in enumerate(assignment.calculations, 1):
        mode, season = calculation.combination.case
        values = {"CODE": number, "predel:MODE": mode, "predel:SEASON": season}
        uses = SubElement(_tagged(parent, values), "SELECT_USE")
        for variant in assignment.variants:
            runs = calculation.variants.get(variant["position"]) == variant["variant"]
            use = IN_USE if runs else SWITCHED_OFF
            _tagged(uses, {"IST_NN": variant["position"], "IST_VN": variant["variant"], "FUSE": use})


def _record(parent: Element, tags: Mapping[str, str], values: Mapping[str, Any]) -> Element:
    return _tagged(parent, {tag: values.get(name) for tag, name in tags.items()})


def _tagged(parent: Element, values: Mapping[str, Any]) -> Element:
    record = SubElement(parent, "REC")
    for tag, value in values.items():
        if value is not None:
            SubElement(record, tag).text = _text(value)
    return record


def _own(parent: Element, tag: str, /, **values: Any) -> Element:
    attributes = {name: _text(value) for name, value in values.items() if value is not None}
    return SubElement(parent, f"predel:{tag}", attributes)


def _text(value: str | float) -> str:
    return tidy(value) or "" if isinstance(value, str) else f"{value:.15g}"


def _written(root: Element) -> bytes:
    ElementTree.indent(root)
    data: bytes = ElementTree.tostring(root, encoding="windows-1251", xml_declaration=True)
    return data
