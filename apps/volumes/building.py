"""The volume as a document: a pure function of a run's result and the ecologist's extras."""

from apps.documents.model import Document, Paragraph, Section
from apps.runs.result import RunResult
from apps.volumes.extras import VolumeExtras


def build_volume(result: RunResult, extras: VolumeExtras) -> Document:
    sections = [Section("abstract", "Аннотация", [Paragraph(result.norms.summary)])]
    return Document(f"Проект нормативов {result.norms.permanent_term}", sections)
