from pathlib import PurePosixPath

from django.db import models

from apps.accounts.fields import unique
from apps.accounts.models import Owned
from apps.external.records import ANNEX_KINDS, NAME_LENGTH, TITLE_LENGTH
from apps.inventory.models import Site
from apps.runs.result import STATES


class ExternalTask(Owned):
    """An export of one state of a site. Whatever comes back is tied to these very parameters."""

    owner_field = "site"

    site = models.ForeignKey(Site, models.CASCADE, related_name="external_tasks")
    state = models.CharField("Состояние", max_length=20, choices=list(STATES.items()), default="present")
    code = models.CharField("Код задания", max_length=8, editable=False)
    parameters = models.JSONField(editable=False)  # as `parameters.digests`
    exported_at = models.DateTimeField("Выгружено", editable=False)
    author = models.CharField("Кто выгрузил", max_length=320, editable=False)

    class Meta:
        ordering = ["-exported_at", "-pk"]
        verbose_name = "задание для УПРЗА"
        verbose_name_plural = "задания для УПРЗА"
        constraints = [
            unique("site", "state", "code", name="one_task_of_a_code", message="это задание уже выгружено")
        ]

    def __str__(self) -> str:
        return f"Задание {self.code}"


class ExternalResult(Owned):
    """The table of results at points from one report of the other program."""

    owner_field = "externaltask"

    externaltask = models.ForeignKey(ExternalTask, models.CASCADE, related_name="results")
    program = models.CharField("Программа", max_length=NAME_LENGTH, help_text="Например: УПРЗА «Эколог».")
    program_version = models.CharField("Версия программы", max_length=NAME_LENGTH)
    approval = models.CharField(
        "Заключение экспертизы программы",
        max_length=TITLE_LENGTH,
        blank=True,
        help_text="Кем выдано, номер и дата. Печатается в томе.",
    )
    with_background = models.BooleanField("Концентрации даны с фоном", default=True)
    origin = models.CharField("Откуда", max_length=TITLE_LENGTH, blank=True, editable=False)
    loaded_at = models.DateTimeField("Загружено", editable=False)
    author = models.CharField("Кто загрузил", max_length=320, editable=False)
    readings = models.JSONField(editable=False)  # a list of ExternalReading

    class Meta:
        ordering = ["pk"]
        verbose_name = "результаты УПРЗА"
        verbose_name_plural = "результаты УПРЗА"

    def __str__(self) -> str:
        return f"{self.program} {self.program_version}"


class ExternalAnnex(Owned):
    """A print-out or a map. Its file is named by its content and outlives the row, which can be restored."""

    owner_field = "externaltask"

    externaltask = models.ForeignKey(ExternalTask, models.CASCADE, related_name="annexes")
    kind = models.CharField("Что это", max_length=10, choices=ANNEX_KINDS, default="printout")
    title = models.CharField("Заголовок в томе", max_length=TITLE_LENGTH)
    file = models.FileField("Файл", max_length=200, editable=False)

    class Meta:
        ordering = ["pk"]
        verbose_name = "распечатка или карта УПРЗА"
        verbose_name_plural = "распечатки и карты УПРЗА"

    def __str__(self) -> str:
        return self.title

    @property
    def file_name(self) -> str:
        return PurePosixPath(self.file.name or "").name
