"""A site, and what is done to one as a whole."""

from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from apps.api.history import Editable
from apps.api.resources.jobs import started, starts_job
from apps.inventory.models import Site
from apps.runs.services import start_run


class Sites(Editable):
    model = Site
    regulator_fields = ("id", "enterprise", "name")  # the rest is a draft
    related = ("enterprise",)

    @starts_job("Рассчитать объект")
    @action(["post"], detail=True)
    def run(self, request: Request, pk: int) -> Response:
        return started(start_run(self.user, self.get_object()))
