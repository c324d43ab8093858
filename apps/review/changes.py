"""Tells what users have changed since a volume was issued."""

from pathlib import PurePosixPath

from apps.external.comparing import current_record
from apps.review.models import Issue
from apps.runs.freshness import data_changed
from apps.volumes.extras import VolumeExtras, extras_of


def changed_since(issue: Issue) -> list[str]:
    """The parts that differ, in Russian. An update of the program is no change of the data."""
    issued, present = VolumeExtras.model_validate(issue.extras), extras_of(issue.site, with_files=False)
    changed = []
    if data_changed(issue.run):
        changed.append("исходные данные")
    if _texts(issued) != _texts(present):
        changed.append("тексты разделов")
    if issued.citations != present.citations:
        changed.append("список документов")
    # An archive brings its confirmations into an enterprise that may have others.
    if not issue.imported and issued.confirmations != present.confirmations:
        changed.append("сверка с официальным текстом")
    if issued.external != current_record(issue.run, present.external):
        changed.append("результаты УПРЗА")
    # An archive may call a scan by any name, so scans are compared by the checksums of their content.
    issued_scans = [(one.subject, one.title, issue.files[one.file]) for one in issued.attachments]
    present_scans = [(one.subject, one.title, PurePosixPath(one.file).stem) for one in present.attachments]
    if issued_scans != present_scans:
        changed.append("приложенные документы")
    # The archive of a single version carries no underlays, so an imported one cannot be held to them.
    if issued.drawings and not issue.imported and issued.drawings != present.drawings_digest():
        changed.append("подложки карт")
    return changed


def _texts(extras: VolumeExtras) -> dict[str, list[str]]:
    """Saving a text may change its line ends and outer spaces, which print the same."""
    return {topic: text.strip().splitlines() for topic, text in extras.texts.items() if text.strip()}
