"""All that a volume prints beyond its run. A stored format: fields are only added, with a default."""

from typing import Annotated, Any

from django.db import transaction
from django.utils import timezone
from pydantic import AfterValidator, Field

from apps.accounts import writes
from apps.accounts.models import User
from apps.common.errors import InputError, located
from apps.common.validation import Record, nearest
from apps.external.archive import external_files, external_of, import_external
from apps.external.records import AnnexRecord, ExternalRecord
from apps.inventory.models import Site
from apps.inventory.snapshots import checksum
from apps.maps.archive import UnderlayRecord, export_underlays
from apps.reference.confirmations import confirmations_of, import_confirmations
from apps.reference.records import ConfirmationRecord
from apps.volumes.attaching import attach, content_of
from apps.volumes.models import Attachment, Citation, VolumeText
from apps.volumes.topics import CITATION_LENGTH, SUBJECTS, TEXT_LENGTH, TITLE_LENGTH, TOPICS


def _one_of(known: list[str]) -> AfterValidator:
    def check(key: str) -> str:
        if key not in known:
            raise ValueError(f"допустимые значения: {', '.join(known)}{nearest(key, known)}")
        return key

    return AfterValidator(check)


TopicKey = Annotated[str, _one_of(list(TOPICS))]
SubjectKey = Annotated[str, _one_of(list(SUBJECTS))]
CitationText = Annotated[str, Field(min_length=1, max_length=CITATION_LENGTH)]


class AttachmentRecord(Record):
    title: str = Field(min_length=1, max_length=TITLE_LENGTH)
    subject: SubjectKey = "other"
    file: str  # a key of `VolumeExtras.files`; from a site, "<SHA-256>.<pdf, png or jpeg>"


class VolumeExtras(Record):
    texts: dict[TopicKey, Annotated[str, Field(max_length=TEXT_LENGTH)]] = {}
    attachments: list[AttachmentRecord] = []
    citations: dict[CitationText, CitationText] = {}  # the site's own wording, by short name
    confirmations: list[ConfirmationRecord] = []  # all those of the enterprise
    # For the title page. It is the year of the print, so nothing stores it.
    year: int = Field(default_factory=lambda: timezone.localdate().year, exclude=True)
    external: ExternalRecord | None = None  # the files of its print-outs and maps are among `files`
    # No dump holds the bytes: an archive keeps them as members of its ZIP.
    files: dict[str, bytes] = Field(default={}, exclude=True, repr=False)
    # An archive keeps these apart, as the site's own.
    underlays: list[UnderlayRecord] = Field(default=[], exclude=True)
    underlay_files: dict[str, bytes] = Field(default={}, exclude=True, repr=False)
    issue: Annotated[int, Field(ge=1)] | None = None  # the version number of an issued volume
    checksum: str = Field(default="", max_length=200)  # of the run, to print
    drawings: str = Field(default="", max_length=200)  # `drawings_digest` when issued; empty in release 1.0.0

    def content(self, attachment: AttachmentRecord | AnnexRecord) -> bytes:
        if attachment.file not in self.files:
            raise InputError(f"нет файла «{attachment.file}»", f"Документ «{attachment.title}»")
        return self.files[attachment.file]

    def picture(self, title: str) -> AttachmentRecord | None:
        """The PNG or JPEG that a text names; of several with that title, the last one attached."""
        for one in reversed(self.attachments):
            is_pdf = one.file.endswith(".pdf") or self.files.get(one.file, b"").startswith(b"%PDF")
            if not is_pdf and one.title.casefold().split() == title.casefold().split():
                return one
        return None

    @property
    def scans(self) -> list[AttachmentRecord | AnnexRecord]:
        """Every record that names one of `files`."""
        return [*self.attachments, *(self.external.annexes if self.external else ())]

    @property
    def external_results(self) -> list[dict[str, Any]]:
        """What came back from the other dispersion program, in a form to compare."""
        return [task.model_dump(mode="json") for task in self.external.answered] if self.external else []

    def digest(self) -> str:
        """Changes with anything that is printed beyond the run."""
        own = self.model_dump(include={"texts", "attachments"})
        # A part that is empty is left out, so that the drafts of an earlier release stay current.
        own |= self.model_dump(mode="json", include={"citations", "confirmations"}, exclude_defaults=True)
        return checksum(own, *self._shown_underlays(), *self.external_results)

    def drawings_digest(self) -> str:
        """Changes with any shown underlay."""
        return checksum(*self._shown_underlays())

    def _shown_underlays(self) -> list[dict[str, Any]]:
        return [underlay.model_dump(mode="json") for underlay in self.underlays if underlay.shown]


def extras_of(site: Site, *, with_files: bool = True) -> VolumeExtras:
    rows = list(site.attachments.all())
    underlays, underlay_files = export_underlays(site, with_files=with_files)
    return VolumeExtras(
        texts={row.topic: row.text for row in site.volume_texts.all() if row.text.strip()},
        attachments=[AttachmentRecord(title=r.title, subject=r.subject, file=r.file_name) for r in rows],
        citations=dict(site.citations.values_list("name", "text")),
        confirmations=confirmations_of(site.enterprise),
        external=external_of(site),
        files={row.file_name: content_of(row) for row in rows} | external_files(site) if with_files else {},
        underlays=underlays,
        underlay_files=underlay_files,
    )


def import_extras(user: User, site: Site, extras: VolumeExtras) -> None:
    """Replaces the site's texts and citations, and adds the attachments and confirmations. All or nothing."""
    with transaction.atomic():
        for topic, text in extras.texts.items():
            row = text_of(site, topic)
            row.text = text
            writes.save(user, row)
        for name, text in extras.citations.items():
            citation = site.citations.filter(name=name).first() or Citation(site=site, name=name)
            citation.text = text
            writes.save(user, citation)
        import_confirmations(user, site.enterprise, extras.confirmations)
        for record in extras.attachments:
            data = extras.content(record)
            with located(f"Документ «{record.title}»"):
                attach(user, Attachment(site=site, title=record.title, subject=record.subject), data)
        import_external(user, site, extras.external, extras.files)


def text_of(site: Site, topic: str) -> VolumeText:
    """The stored row, or a new one."""
    return site.volume_texts.filter(topic=topic).first() or VolumeText(site=site, topic=topic)
