"""Marked values that an enterprise has checked against their official text, and a volume's references."""

from drf_spectacular.utils import extend_schema, extend_schema_serializer
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from apps.api.history import Editable
from apps.api.rows import Rows, answer
from apps.api.serializers import row_serializer
from apps.common.validation import Record
from apps.reference.models import Confirmation
from apps.runs.services import latest_run
from apps.volumes.claims import offered_claims


class Confirmations(Editable):
    model = Confirmation
    # The schema's name «Confirmation» has belonged to the uploads since release 1.0.0.
    serializer_class = extend_schema_serializer(component_name="ValueConfirmation")(
        row_serializer(Confirmation, hidden=(), fixed=(), extra={})
    )
    once = ("subject", "value")


class SiteClaim(Record):
    heading: str
    subject: str
    value: str
    confirmation: int | None  # the id of the one in force


class SiteClaimList(Record):
    claims: list[SiteClaim]


class SiteClaims(Rows):
    """An action of a site."""

    @extend_schema(summary="Что в томе можно сверить с официальным текстом", responses=SiteClaimList)
    @action(detail=True)
    def claims(self, request: Request, pk: int) -> Response:
        site = self.get_object()
        run, ids = latest_run(site), dict(site.enterprise.confirmations.values_list("key", "pk"))
        found = [
            SiteClaim(heading=one.heading, confirmation=ids.get(one.claim.key), **one.claim.model_dump())
            for one in (offered_claims(site, run.result()) if run else [])
        ]
        return answer(SiteClaimList(claims=found))
