"""Пишет отчёт за год по архиву объекта: выбросы, 2-ТП (воздух), плату, декларацию, ПЭК, парниковые газы."""

import argparse
import sys
from pathlib import Path

from apps.common.errors import InputError, located
from apps.common.files import check_output, write_output
from apps.exchange.archive import read_archive
from apps.filings.books import archive_books
from apps.filings.files import whole_year_workbook
from apps.filings.greenhouse.tables import archive_tables
from apps.reporting.tables.fee import fee_warnings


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
        books = archive_books(archive.snapshot, archive.reporting, archive.filings)
        ledger = books.ledger
        if args.year not in ledger.years:
            others = f"; есть за {', '.join(map(str, ledger.years))}" if ledger.years else ""
            raise InputError(f"в архиве нет фактических периодов за {args.year} год{others}", "--year")
        potentials = archive.filings.warming_potentials
        gases = archive_tables(archive.snapshot, archive.reporting, args.year, potentials)
        data = whole_year_workbook(books, args.year, gases)
    with located(args.output):
        write_output(args.output, data)
    for warning in fee_warnings(ledger, args.year):
        print(warning, file=sys.stderr)
