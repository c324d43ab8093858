from django.db import models
from django.utils import timezone


class Receipt(models.Model):
    """The trace of a request that came with a one-time key. Only `apps.web.once` reads and writes it."""

    transient = True

    digest = models.CharField(max_length=64, primary_key=True)  # of the user and the key
    fingerprint = models.CharField(max_length=64)  # of the address and all that was sent
    created_at = models.DateTimeField(default=timezone.now, db_index=True)
    status = models.PositiveSmallIntegerField(null=True)  # of the answer; null until there is one
    headers = models.JSONField(default=dict)
    body = models.BinaryField(null=True)  # null if the answer may not be given again

    def __str__(self) -> str:
        return self.digest
