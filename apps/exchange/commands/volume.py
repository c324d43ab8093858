"""Пересчитывает объект по его архиву и печатает том."""

import argparse
from pathlib import Path

from apps.common.errors import located
from apps.common.files import check_output, write_output
from apps.common.terminal import progress_line
from apps.exchange.archive import read_archive
from apps.inventory.snapshots import checksum
from apps.runs.computing import compute_run
from apps.volumes.writing import check_extension, write_volume

COMPUTED = 0.25


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("archive", type=Path, metavar="ARCHIVE", help="архив объекта, JSON или ZIP")
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="OUT", help=".pdf, .docx или .xlsx"
    )


def run(args: argparse.Namespace) -> None:
    with located(args.output):
        extension = check_extension(args.output.suffix.lower().removeprefix("."))
        check_output(args.output)
    archive = read_archive(args.archive)
    with located(args.archive), progress_line() as show:
        result = compute_run(archive.snapshot, None, lambda done, stage: show(COMPUTED * done, stage))
        # Only the application issues a volume, so this one is never numbered.
        extras = archive.volume.model_copy(
            update={"issue": None, "checksum": checksum(result.model_dump(mode="json"))}
            | {"underlays": archive.underlays, "underlay_files": archive.files}
        )
        data = write_volume(
            result, extras, extension, lambda done, stage: show(COMPUTED + (1 - COMPUTED) * done, stage)
        )
    with located(args.output):
        write_output(args.output, data)
