"""Пишет отчёт за год по архиву объекта: выбросы и нормативы, форму 2-ТП (воздух) и плату."""

import argparse
import sys
from pathlib import Path

from apps.common.errors import InputError, located
from apps.common.files import check_output, write_output
from apps.exchange.archive import read_archive
from apps.reporting.archive import archive_ledger
from apps.reporting.tables.fee import fee_warnings
from apps.reporting.tables.report import year_workbook


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("archive", type=Path, metavar="ARCHIVE", help="архив объекта, JSON или ZIP")
    parser.add_argument("--year", type=int, required=True, metavar="Y", help="отчётный год")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT", help="книга .xlsx")


def run(args: argparse.Namespace) -> None:
    with located(args.output):
        if args.output.suffix.lower() != ".xlsx":
            raise InputError("отчёт пишется в книгу Excel: имя файла должно кончаться на .xlsx")
        check_output(args.output)
    archive = read_archive(args.archive)
    with located(args.archive):
        ledger = archive_ledger(archive.reporting, archive.snapshot)
        if args.year not in ledger.years:
            others = f"; есть за {', '.join(map(str, ledger.years))}" if ledger.years else ""
            raise InputError(f"в архиве нет фактических периодов за {args.year} год{others}", "--year")
        data = year_workbook(ledger, args.year)
    with located(args.output):
        write_output(args.output, data)
    for warning in fee_warnings(ledger, args.year):
        print(warning, file=sys.stderr)
