from functools import partial
from pathlib import PurePosixPath

from django.db import models, transaction
from django.db.models.signals import post_delete
from django.dispatch import receiver

from apps.accounts.fields import unique
from apps.accounts.models import Owned
from apps.common.errors import InputError
from apps.inventory.models import Site
from apps.runs.models import Run
from apps.volumes.topics import CITATION_LENGTH, SUBJECTS, TEXT_LENGTH, TITLE_LENGTH, TOPICS

FORMATS = {"pdf": "PDF", "docx": "Word", "xlsx": "Excel"}
DOCUMENTS = {
    "volume": "Том",
    "inventory": "Отчёт об инвентаризации",
    "nmu": "План мероприятий при НМУ",
    "pek-programme": "Программа ПЭК",
}


def check_extension(extension: str) -> str:
    if extension not in FORMATS:
        raise InputError(f"том записывается только в форматах {', '.join(FORMATS)}")
    return extension


class VolumeText(Owned):
    """A descriptive passage. It is kept apart from every print, so no regeneration touches it."""

    owner_field = "site"

    site = models.ForeignKey(Site, models.CASCADE, related_name="volume_texts")
    topic = models.CharField(
        "Раздел", max_length=30, choices={key: topic.title for key, topic in TOPICS.items()}
    )
    text = models.TextField(
        "Текст",
        max_length=TEXT_LENGTH,
        blank=True,
        help_text="Каждая строка — абзац. Строки, начатые с дефиса и пробела, образуют список. Таблицу "
        "вставьте из Excel или Word либо наберите строками вида «| Цех | Мощность |»; её первая строка "
        "станет шапкой, а строка «Таблица 1 — Название» над ней — заголовком. Строка «[Рисунок: название]» "
        "ставит на своё место приложенный рисунок.",
    )

    class Meta:
        ordering = ["pk"]
        verbose_name = "текст тома"
        verbose_name_plural = "тексты тома"
        constraints = [
            unique(
                "site",
                "topic",
                name="one_text_of_a_topic",
                message="этот текст только что написал другой пользователь",
            )
        ]

    def __str__(self) -> str:
        return self.get_topic_display()


class Citation(Owned):
    """A site's own wording of an entry in the list of references, or an entry that it adds."""

    owner_field = "site"

    site = models.ForeignKey(Site, models.CASCADE, related_name="citations")
    name = models.CharField(
        "Краткое название",
        max_length=CITATION_LENGTH,
        help_text="В том не печатается. Запись с названием из списка заменяет его строку, с другим — "
        "добавляет новую.",
    )
    text = models.TextField(
        "Как печатать",
        max_length=CITATION_LENGTH,
        help_text="Обозначение, название, кем утверждён или издан, год.",
    )

    class Meta:
        ordering = ["pk"]
        verbose_name = "ссылка на документ"
        verbose_name_plural = "ссылки на документы"
        constraints = [unique("site", "name", name="one_citation", message="эта ссылка уже изменена")]

    def __str__(self) -> str:
        return self.name


class Attachment(Owned):
    """A scanned document. Its file is named by its content and outlives the row, which can be restored."""

    owner_field = "site"

    site = models.ForeignKey(Site, models.CASCADE, related_name="attachments")
    subject = models.CharField("Вид документа", max_length=30, choices=SUBJECTS, default="other")
    title = models.CharField("Заголовок в томе", max_length=TITLE_LENGTH)
    file = models.FileField("Файл", max_length=200, editable=False)
    size = models.BigIntegerField("Размер, байт", default=0, editable=False)

    class Meta:
        ordering = ["pk"]
        verbose_name = "приложенный документ"
        verbose_name_plural = "приложенные документы"

    def __str__(self) -> str:
        return self.title

    @property
    def file_name(self) -> str:
        return PurePosixPath(self.file.name or "").name


class Volume(Owned):
    """The last draft of one document in one format, as the filing copy or as the working one."""

    owner_field = "site"
    disposable = True

    site = models.ForeignKey(Site, models.CASCADE, related_name="volumes")
    run = models.ForeignKey(Run, models.CASCADE, related_name="drafts")
    document = models.CharField("Документ", max_length=20, choices=DOCUMENTS, default="volume")
    working = models.BooleanField("Рабочий экземпляр", default=False)
    extension = models.CharField("Формат", max_length=4, choices=FORMATS)
    file = models.FileField("Файл", max_length=200, editable=False)
    size = models.BigIntegerField("Размер, байт", default=0, editable=False)
    created_at = models.DateTimeField("Напечатан")
    author = models.CharField("Кто напечатал", max_length=320)
    extras_checksum = models.CharField(max_length=64, editable=False)  # of its texts and attachments

    class Meta:
        ordering = ["-created_at", "-pk"]
        verbose_name = "черновик тома"
        verbose_name_plural = "черновики тома"

    def __str__(self) -> str:
        name = "Черновик тома" if self.document == "volume" else self.get_document_display()
        return f"{name}, {self.get_extension_display()}{', рабочий экземпляр' if self.working else ''}"


@receiver(post_delete, sender=Volume)
def _remove_file(instance: Volume, **signal: object) -> None:
    if name := instance.file.name:
        transaction.on_commit(partial(instance.file.storage.delete, name), robust=True)
