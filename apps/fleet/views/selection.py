"""What the pages for many sites share: the ticked sites, and a preview's way to its confirmation."""

from typing import Any

from django.core import signing

from apps.accounts.models import Enterprise, Owned
from apps.common.errors import InputError
from apps.fleet.orders import selected
from apps.inventory.models import Site
from apps.web.gate import Request

MOST_PROBLEMS = 200


def ticked_sites(request: Request, enterprise: Enterprise) -> list[Site]:
    """They stay in the address as `s`, also when the page's form is sent."""
    ids = [int(text) for text in request.GET.getlist("s") if text.isdecimal() and len(text) < 19]
    return selected(request.user, enterprise, ids)


def sealed(row: Owned, value: Any) -> str:
    """For a hidden field of a preview, so that what is confirmed is exactly what was shown."""
    return signing.dumps(value, salt=_salt(row), compress=True)


def unsealed(row: Owned, text: str) -> Any:
    try:
        return signing.loads(text, salt=_salt(row))
    except signing.BadSignature:
        raise InputError("просмотр устарел: загрузите таблицу ещё раз") from None


def _salt(row: Owned) -> str:
    return f"fleet.preview.{row._meta.label_lower}.{row.pk}"


def shown_problems(error: InputError) -> dict[str, Any]:
    """For the template reporting/problems.html."""
    return {"problems": error.problems[:MOST_PROBLEMS], "more": len(error.problems[MOST_PROBLEMS:])}
