"""The register of the documents filed beside the volume.

An app adds one by calling `register` in its module `document_kinds`, which is imported on first use.
"""

from collections.abc import Callable
from typing import NamedTuple

from django.utils.module_loading import autodiscover_modules

from apps.common.errors import InputError
from apps.documents.model import Document
from apps.inventory.models import Site
from apps.runs.result import RunResult
from apps.volumes.checks.items import Item
from apps.volumes.extras import VolumeExtras, extras_of

VOLUME = "volume"  # the key of the volume itself, which has a page of its own and is not registered
EXTENSIONS = ("pdf", "docx")


class DocumentKind(NamedTuple):
    key: str  # stored in `Volume.document`, and taken by `predel volume --document`
    title: str
    purpose: str  # a sentence for the page: what the document is and where it goes
    # Makes no query, since the command prints from an archive. The flag asks for the working copy.
    build: Callable[[RunResult, VolumeExtras, bool], Document]
    readiness: Callable[[Site], list[Item]]
    # Adds to the extras what only this document prints, and what a run does not hold.
    supplemented: Callable[[Site, VolumeExtras], VolumeExtras] = lambda site, extras: extras


_KINDS: dict[str, DocumentKind] = {}


def register(kind: DocumentKind) -> None:
    _KINDS[kind.key] = kind


def document_kinds() -> dict[str, DocumentKind]:
    autodiscover_modules("document_kinds")
    return dict(sorted(_KINDS.items()))


def document_kind(key: str) -> DocumentKind:
    kinds = document_kinds()
    if key not in kinds:
        raise InputError(f"нет документа «{key}»; допустимые значения: {', '.join([VOLUME, *kinds])}")
    return kinds[key]


def document_extras(site: Site, key: str, *, with_files: bool = True) -> VolumeExtras:
    extras = extras_of(site, with_files=with_files)
    return extras if key == VOLUME else document_kind(key).supplemented(site, extras)


def check_document(key: str, extension: str) -> None:
    """Raises InputError unless there is such a document and it is printed in that format."""
    if key != VOLUME:
        title = document_kind(key).title
        if extension not in EXTENSIONS:
            raise InputError(f"документ «{title}» записывается только в форматах {', '.join(EXTENSIONS)}")
