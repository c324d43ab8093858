"""Пересчитывает выпущенные тома архива и сообщает о расхождениях больше 0,1 %."""

import argparse
from pathlib import Path

from apps.common.errors import InputError, located
from apps.common.files import read_bytes
from apps.common.terminal import progress_line
from apps.exchange.archive.format import Archive
from apps.exchange.archive.reading import parse_archive
from apps.inventory.checking import check_snapshot
from apps.review.archive import IssueRecord
from apps.review.recomputing.corrections import Correction
from apps.review.verifying import Mismatch, recompute, revised_methods, verify_result
from apps.runs.result import PROGRAM

SHOWN_CHANGES = 10  # of each correction


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("archive", type=Path, metavar="ARCHIVE", help="архив выпущенного тома или объекта")


def run(args: argparse.Namespace) -> int:
    with located(args.archive):
        archive = parse_archive(read_bytes(args.archive))
        if not archive.issues:
            raise InputError("в архиве нет выпущенных томов: сверять не с чем")
        sound = [_verify(archive, issue) for issue in archive.issues]
    return 0 if all(sound) else 1


def _verify(archive: Archive, issue: IssueRecord) -> bool:
    with located(f"версия {issue.number}"), progress_line() as show:
        stored = issue.parsed()
        found = verify_result(stored, lambda snapshot: recompute(stored, check_snapshot(snapshot), show))
    # The JSON alone is an archive too, and then there are no files to check.
    faults = [*issue.damage(archive.by_checksum if archive.files else None), *found.unexplained]
    if faults:
        print(f"Версия {issue.number}: расхождений — {len(faults)}.", *faults, sep="\n  ")
        if stored.program != PROGRAM:
            print(f"  Том рассчитан программой версии {stored.program}, пересчитан версией {PROGRAM}.")
        if revised := revised_methods(stored):
            print(f"  После выпуска тома изменилась редакция расчёта: {'; '.join(revised)}.")
    else:
        rules = " по правилам, действовавшим при выпуске," if found.corrected else ""
        print(
            f"Версия {issue.number}:{rules} расхождений больше 0,1 % нет. Контрольная сумма {issue.checksum}"
        )
    for correction, changes in found.corrected:
        _print_correction(correction, changes)
    return not faults


def _print_correction(correction: Correction, changes: list[Mismatch]) -> None:
    print(f"  Исправление программы после выпуска тома. {correction.text}")
    for change in changes[:SHOWN_CHANGES]:
        print(f"    {change}")
    if len(changes) > SHOWN_CHANGES:
        print(f"    Всего изменённых величин — {len(changes)}.")
