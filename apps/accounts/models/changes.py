from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models.functions import Left
from django.db.models.lookups import In

from apps.accounts.models.owned import Owned
from apps.accounts.models.people import Enterprise, Membership, User


class Change(Owned):
    """One entry of the log. Names are kept as text, so that it outlives what it describes."""

    class Action(models.TextChoices):
        CREATED = "created", "создано"
        CHANGED = "changed", "изменено"
        DELETED = "deleted", "удалено"
        RESTORED = "restored", "восстановлено"

    owner_field = "enterprise"
    writers = ()

    enterprise = models.ForeignKey(Enterprise, models.CASCADE, related_name="changes")
    at = models.DateTimeField("Когда", auto_now_add=True)
    user = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    author = models.CharField("Кто", max_length=320)
    action = models.CharField("Действие", max_length=10, choices=Action)
    model = models.CharField(max_length=60)  # "inventory.source"
    object_id = models.BigIntegerField()
    label = models.CharField("Что", max_length=300)
    # "enterprise:1/site:2/source:7/": an object's history is every entry that starts with its path.
    path = models.CharField(max_length=300, db_index=True)
    affects_runs = models.BooleanField(default=False)
    before = models.JSONField(null=True, encoder=DjangoJSONEncoder)
    after = models.JSONField(null=True, encoder=DjangoJSONEncoder)
    # What was deleted along with it, parents first, so that all can be restored.
    dependants = models.JSONField(default=list, encoder=DjangoJSONEncoder)
    note = models.CharField("Пояснение", max_length=500, blank=True)

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["enterprise", "model"], name="changes_of_a_model")]
        verbose_name = "изменение"
        verbose_name_plural = "история изменений"

    def __str__(self) -> str:
        return f"{self.label}: {self.get_action_display()}"

    @classmethod
    def shown_within(cls, member: Membership) -> models.Q:
        under_sites = f"enterprise:{member.enterprise_id}/site:"
        starts = [f"{under_sites}{pk}/" for pk in member.open_sites().values_list("pk", flat=True)]
        shown = ~models.Q(path__startswith=under_sites)
        # One condition for each length, since a database takes only so many conditions.
        for length in set(map(len, starts)):
            shown |= models.Q(In(Left("path", length), [start for start in starts if len(start) == length]))
        return shown
