from datetime import timedelta

from django.apps import apps
from django.conf import settings
from django.db import models
from django.db.models.expressions import CombinedExpression
from django.db.models.functions import Now

from apps.accounts.models import Enterprise, Membership, Owned, User


def beats_ago(count: float) -> CombinedExpression:
    """By the database's clock, the only one that all workers share."""
    return Now() - timedelta(seconds=count * settings.JOB_HEARTBEAT_SECONDS)


def presumed_dead() -> CombinedExpression:
    return Now() - timedelta(seconds=settings.JOB_SILENCE_SECONDS)


class Queue(models.TextChoices):
    SHORT = "short"  # seconds, with the user waiting
    LONG = "long"  # minutes; also the parts of every job


class Status(models.TextChoices):
    QUEUED = "queued", "в очереди"
    RUNNING = "running", "выполняется"
    DONE = "done", "готово"
    FAILED = "failed", "ошибка"
    CANCELLED = "cancelled", "отменено"


ACTIVE = (Status.QUEUED, Status.RUNNING)


class Job(Owned):
    owner_field = "enterprise"
    unlogged_fields = ("params", "result")

    enterprise = models.ForeignKey(Enterprise, models.CASCADE, related_name="jobs")
    user = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+", verbose_name="Кто запустил")
    kind = models.CharField(max_length=60)
    title = models.CharField("Задание", max_length=200)
    queue = models.CharField(max_length=10, choices=Queue)
    subject_model = models.CharField(max_length=60)  # "inventory.site"
    subject_id = models.BigIntegerField()
    subject_name = models.CharField("Объект", max_length=300)
    params = models.JSONField(default=dict)
    key = models.CharField(max_length=64)  # a digest of the kind, the subject and the parameters

    status = models.CharField("Состояние", max_length=10, choices=Status, default=Status.QUEUED)
    claim = models.CharField(max_length=32, blank=True)  # new at each attempt; only its holder may write
    attempts = models.PositiveSmallIntegerField("Попыток", default=0)
    # It is one of a batch, or has proved long, and so lets the other jobs go first. See `turns.py`.
    patient = models.BooleanField(default=False, db_default=False)
    progress = models.FloatField("Доля выполненного", default=0)
    stage = models.CharField("Этап", max_length=200, blank=True)
    error = models.TextField("Причина ошибки", blank=True)

    result = models.JSONField(default=dict)
    result_url = models.CharField(max_length=500, blank=True)
    file = models.FileField(max_length=200, blank=True)
    file_title = models.TextField(blank=True)

    created_at = models.DateTimeField("Создано", auto_now_add=True)
    # The last sign of life: while queued, when its message was sent; while running, the worker's heartbeat.
    heartbeat_at = models.DateTimeField(db_default=Now())
    started_at = models.DateTimeField("Начато", null=True)
    finished_at = models.DateTimeField("Завершено", null=True)

    class Meta:
        ordering = ["-pk"]
        verbose_name = "задание"
        verbose_name_plural = "задания"
        indexes = [models.Index(fields=["status"]), models.Index(fields=["subject_id", "subject_model"])]
        constraints = [
            models.UniqueConstraint(
                fields=["key"], condition=models.Q(status__in=ACTIVE), name="one_active_job_of_a_key"
            )
        ]

    def __str__(self) -> str:
        return f"{self.title}: {self.subject_name}"

    @classmethod
    def shown_within(cls, member: Membership) -> models.Q:
        """A job on many sites is shown only to its author, and only if it began under the present limit."""
        shown = models.Q(
            subject_model=Enterprise._meta.label_lower, user=member.user_id, created_at__gte=member.limited_at
        )
        jobs = cls.objects.filter(enterprise=member.enterprise_id).order_by()
        for label in jobs.values_list("subject_model", flat=True).distinct():
            model = apps.get_model(label)
            if model.site_path():
                subjects = model.objects.filter(model.shown_within(member)).values("pk")
                shown |= models.Q(subject_model=label, subject_id__in=subjects)
        return shown

    def is_confined_to(self, member: Membership) -> bool:
        model = apps.get_model(self.subject_model)
        if not model.site_path():
            return self.user_id == member.user_id
        return bool(model.objects.filter(model.shown_within(member), pk=self.subject_id).exists())

    @property
    def is_active(self) -> bool:
        return self.status in ACTIVE

    @property
    def percent(self) -> int:
        return int(self.progress * 100)

    @property
    def place(self) -> int | None:
        """Of a waiting job: 1 if it is the next to start."""
        from apps.jobs.turns import places

        return places(self.queue).get(self.pk) if self.status == Status.QUEUED else None


class Batch(models.Model):
    """One call of `fan_out`."""

    transient = True  # never in a backup, so no pickle can arrive in a file

    job = models.ForeignKey(Job, models.CASCADE, related_name="batches")
    claim = models.CharField(max_length=32)  # of the attempt that waits for it
    function = models.BinaryField()

    def __str__(self) -> str:
        return f"batch {self.pk} of job {self.job_id}"


class Part(models.Model):
    transient = True

    batch = models.ForeignKey(Batch, models.CASCADE, related_name="parts")
    index = models.PositiveIntegerField()
    taken = models.BooleanField(default=False)
    heartbeat_at = models.DateTimeField(null=True)  # of the helping worker; none if it gave the part up
    item = models.BinaryField()
    outcome = models.BinaryField(null=True)

    def __str__(self) -> str:
        return f"part {self.index} of batch {self.batch_id}"


class WorkerQuerySet(models.QuerySet["Worker"]):
    def serving(self, queue: str) -> "WorkerQuerySet":
        return self.filter(queues__contains=queue, heartbeat_at__gte=presumed_dead())


class Worker(models.Model):
    transient = True

    name = models.CharField(max_length=300, unique=True)
    queues = models.CharField(max_length=60)  # "short,long"
    heartbeat_at = models.DateTimeField()

    objects = WorkerQuerySet.as_manager()

    def __str__(self) -> str:
        return self.name
