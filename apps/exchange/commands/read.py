"""Читает таблицу источников (XLSX, XLS, ODS, CSV, DOCX или XML) и печатает её как источники сценария."""

import argparse
import re
import sys
from pathlib import Path
from typing import Any

from apps.common.errors import InputError, located
from apps.common.files import print_json, read_bytes
from apps.common.text import short_list
from apps.common.validation import validate
from apps.dispersion.mouth import resolve_flow
from apps.documents.reading import limits
from apps.exchange.tables.columns import OWN_COLUMNS
from apps.exchange.tables.destination import Destination
from apps.exchange.tables.drafts import DraftSource
from apps.exchange.tables.files import sheets_of
from apps.exchange.tables.findings import Choices, Findings
from apps.exchange.tables.shapes import mouth_area
from apps.exchange.tables.sources import read_sources
from apps.geodesy.systems import CoordinateSystem
from apps.reference import catalogue
from apps.reference.records import Substance


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--sheet", metavar="NAME", help="лист с таблицей")
    parser.add_argument("--first-row", type=int, metavar="N", help="первая строка данных")
    parser.add_argument(
        "--crs",
        metavar="SYSTEM",
        help="система, в метры которой переводятся градусы: МСК-56/2, EPSG:32640, строка PROJ",
    )
    pairs: dict[str, Any] = {"action": "append", "default": [], "type": _pair}
    parser.add_argument(
        "--column", metavar="C=height_m", help="что стоит в столбце; C= пропускает его", **pairs
    )
    parser.add_argument("--answer", metavar="QUESTION=ANSWER", help="ответ на вопрос", **pairs)


def _pair(text: str) -> tuple[str, str]:
    key, sign, value = text.rpartition("=")
    if not sign:
        raise argparse.ArgumentTypeError("нужен знак «=»")
    return key, value


def run(args: argparse.Namespace) -> None:
    columns = {re.sub("[a-z]+$", lambda found: found[0].upper(), key): name for key, name in args.column}
    with located("--crs"):
        destination = Destination(system=CoordinateSystem.parse(args.crs) if args.crs else None)
    given = {
        "sheet": args.sheet,
        "first_row": args.first_row,
        "columns": columns,
        "answers": dict(args.answer),
    }
    choices = validate(Choices, given)
    findings = Findings(choices.answers)
    # There is no enterprise's directory here, so an answer may confirm a code that is not built in.
    codes = (
        code
        for key, code in args.answer
        if key.startswith("code:") and re.fullmatch("(?!0000)[0-9]{4}", code)
    )
    known = {**{code: Substance(code=code, name="") for code in codes}, **catalogue.substances()}
    try:
        with located(args.file):
            table = read_sources(
                sheets_of(read_bytes(args.file, limits.FILE_BYTES)), known, choices, findings, destination
            )
            if table.description:
                print(f"{args.file}: {table.description}", file=sys.stderr)
            findings.require_clear()
    except InputError as error:
        if findings.open_questions:
            raise InputError(f"{error}\nОтвет задаётся так: --answer 'ВОПРОС=ОТВЕТ'") from None
        raise
    for source in table.sources:
        if source.values.get("jet", "as_given") != "as_given" or source.values.get("first_year"):
            cause = "год ввода и замена устья в сценарий не переносятся: их учитывает расчёт объекта"
            findings.note(source.place, cause)
            break
    if closed := [source.number for source in table.sources if source.values.get("active") is False]:
        findings.note("", f"не действуют и в сценарий не вошли: {short_list(closed)}")
    for caveat in destination.system.caveats if destination.system else ():
        findings.note("", caveat)
    for note in findings.notes:
        print(f"{args.file}: {note}", file=sys.stderr)
    print_json(
        {"sources": [scenario_source(source) for source in table.sources if source.number not in closed]}
    )


def scenario_source(source: DraftSource) -> dict[str, Any]:
    values = {name: value for name, value in source.values.items() if value not in (None, "")}
    for name in {*OWN_COLUMNS, "area_number", "area_name"} - {"season", "terrain"}:  # a scenario lacks these
        values.pop(name, None)
    if "flow_m3_s" in values and (area := mouth_area(values)):
        values.setdefault("speed_m_s", resolve_flow(area, None, values.pop("flow_m3_s"))[0])
    return {"number": source.number, **values, "emissions": source.emissions}
