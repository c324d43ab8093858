"""What changed in the words of a volume between two issued versions."""

from collections.abc import Iterator
from difflib import SequenceMatcher

from apps.documents.model import Column, Row, Table
from apps.external.records import TaskRecord
from apps.review.models import Issue
from apps.volumes.extras import VolumeExtras
from apps.volumes.topics import TOPICS

ABSENT = "—"


def texts_table(old: Issue, new: Issue, titles: tuple[str, str]) -> Table:
    """Only the paragraphs and the documents that differ."""
    before, after = (VolumeExtras.model_validate(issue.extras) for issue in (old, new))
    rows = [*_paragraph_rows(before, after), *_scan_rows(_scans(old, before), _scans(new, after))]
    rows += _entry_rows("Список документов", before.citations, after.citations)
    rows += _entry_rows("Сверка", _confirmations(before), _confirmations(after))
    if _answers(before) != _answers(after):
        was, now = ("есть" if _answers(side) else "нет" for side in (before, after))
        rows.append(["Расчёт в другой программе", was, "заменён" if was == now else now])
    columns = [Column("Где", 2), *(Column(title, 4) for title in titles)]
    return Table("Изменения текстов и приложенных документов", columns, rows)


def _paragraph_rows(before: VolumeExtras, after: VolumeExtras) -> Iterator[Row]:
    for key, topic in TOPICS.items():
        old, new = _paragraphs(before, key), _paragraphs(after, key)
        for action, *bounds in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
            if action != "equal":
                removed, added = old[bounds[0] : bounds[1]], new[bounds[2] : bounds[3]]
                yield [f"Текст «{topic.title}»", "\n".join(removed) or ABSENT, "\n".join(added) or ABSENT]


def _paragraphs(extras: VolumeExtras, topic: str) -> list[str]:
    return [line.strip() for line in extras.texts.get(topic, "").splitlines() if line.strip()]


def _confirmations(extras: VolumeExtras) -> dict[str, str]:
    return {f"{one.subject}, {one.value}": one.witness for one in extras.confirmations}


def _entry_rows(place: str, old: dict[str, str], new: dict[str, str]) -> Iterator[Row]:
    for name in {**old, **new}:
        if old.get(name) != new.get(name):
            yield [f"{place}: {name}", old.get(name, ABSENT), new.get(name, ABSENT)]


def _answers(extras: VolumeExtras) -> list[TaskRecord]:
    return extras.external.answered if extras.external else []


def _scans(issue: Issue, extras: VolumeExtras) -> dict[str, list[str]]:
    """The checksums of the files under each title."""
    scans: dict[str, list[str]] = {}
    for one in extras.attachments:
        scans.setdefault(one.title, []).append(issue.files[one.file])
    return scans


def _scan_rows(old: dict[str, list[str]], new: dict[str, list[str]]) -> Iterator[Row]:
    for title in {**old, **new}:
        place = f"Документ «{title}»"
        if title not in old or title not in new:
            yield [place, *("есть" if title in side else "нет" for side in (old, new))]
        elif old[title] != new[title]:
            yield [place, "есть", "файл заменён"]
