"""Пересчитывает объект по его архиву и печатает том или документ, который подают вместе с ним."""

import argparse
from pathlib import Path

from apps.common.errors import located
from apps.common.files import check_output, write_output
from apps.common.terminal import progress_line
from apps.exchange.archive import read_archive
from apps.filings.programme import programme_extras
from apps.inventory.snapshots import checksum
from apps.runs.computing import compute_run
from apps.volumes.papers.kinds import VOLUME, check_document, document_kind, document_kinds
from apps.volumes.writing import check_extension, write_volume

COMPUTED = 0.25


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("archive", type=Path, metavar="ARCHIVE", help="архив объекта, JSON или ZIP")
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="OUT", help=".pdf, .docx или .xlsx"
    )
    parser.add_argument(
        "--document",
        default=VOLUME,
        metavar="KIND",
        help=f"что печатать: {VOLUME} (том, по умолчанию), {', '.join(document_kinds())}",
    )
    parser.add_argument(
        "--working", action="store_true", help="рабочий экземпляр: все пометки и советы на своих местах"
    )


def run(args: argparse.Namespace) -> None:
    if args.document != VOLUME:
        with located("--document"):
            document_kind(args.document)
    with located(args.output):
        extension = check_extension(args.output.suffix.lower().removeprefix("."))
        check_document(args.document, extension)
        check_output(args.output)
    archive = read_archive(args.archive)
    with located(args.archive), progress_line() as show:
        result = compute_run(archive.snapshot, None, lambda done, stage: show(COMPUTED * done, stage))
        # Only the application issues a volume, so this one is never numbered.
        extras = archive.volume.model_copy(
            update={"issue": None, "checksum": checksum(result.model_dump(mode="json"))}
            | {"underlays": archive.underlays, "underlay_files": archive.files}
        )
        if args.document == "pek-programme":
            extras = programme_extras(extras, archive.filings.ambient_checks)
        data = write_volume(
            result,
            extras,
            extension,
            lambda done, stage: show(COMPUTED + (1 - COMPUTED) * done, stage),
            document=args.document,
            working=args.working,
        )
    with located(args.output):
        write_output(args.output, data)
