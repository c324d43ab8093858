"""Walks every page and API route with every method. A new route or model is covered with no edit here."""

import pytest

from apps.accounts.gate import visible
from apps.accounts.models import Membership, Role
from apps.web.gate import owned_models
from tests.conftest import member
from tests.full_site import free_texts
from tests.issued_site import SECRET
from tests.running import ON_SERVICES
from tests.runs.helpers import run_site
from tests.web.exports import text_in
from tests.web.routes import METHODS, Visitor, addresses, body_from, crashed

DRAFT = "Черновик77"
NAMED_AS_TODAY = ("site", "material", "ownsubstance")  # renaming one of these makes no draft
pytestmark = pytest.mark.usefixtures("walking")


@pytest.fixture
def enterprise(issued_site):
    """An enterprise whose texts are SECRET, and whose drafts say DRAFT as well."""
    enterprise, administrator, site = issued_site
    for model in owned_models().values():
        if model.regulator_sees is None or model is type(site):
            names = {field.name for field in free_texts(model)} & {"name", "note", "text", "title", "address"}
            names -= {"name"} if model._meta.model_name in NAMED_AS_TODAY else set()
            rows = model.objects.filter(**{model.enterprise_path(): enterprise.pk})
            rows.update(**dict.fromkeys(names, f"{SECRET} {DRAFT}"))
    site.periods.filter(closed=False).update(note=f"{SECRET} {DRAFT}")
    run_site(administrator, site)
    return enterprise


def test_outsiders_read_nothing_and_regulators_only_what_is_issued(
    issued_site, enterprise, regulator, neighbour
):
    owner = Visitor(issued_site.administrator)
    revoked = member("revoked", enterprise, Role.REGULATOR)
    Membership.objects.filter(user=revoked).update(revoked=True)
    # CI repeats the walk on PostgreSQL for the views' own queries, so only as those who get through to them.
    users = [regulator] if ON_SERVICES else [regulator, None, revoked, neighbour]
    visitors = [Visitor(user) for user in users]
    faults, reviewed, owners_writes = [], set(), set()
    for address in addresses(enterprise):
        body = None
        for method in METHODS:  # GET is the first
            sent = None if method in ("GET", "HEAD", "OPTIONS") else body
            with owner.asking(method, address.url, sent) as answer:
                if method == "GET":
                    body = body_to_send(answer, address)
                owners_writes |= answer.written
                if crashed(answer, address) or (sent is None and answer.written):
                    faults.append(f"owner {method} {address.url}: {answer.status_code} {answer.written}")
            for visitor in visitors:
                with visitor.asking(method, address.url, sent) as answer:
                    found = faults_in(answer, address, visitor.user, visitor.user == regulator)
                faults += [f"{visitor.user} {method} {address.url}: {fault}" for fault in found]
                if visitor.user == regulator and answer.status_code == 200 and SECRET in text_in(answer):
                    reviewed.add(address.url)
    assert not faults, "\n".join(faults)
    # The same requests do write and read where they may, so the walk is not knocking on walls.
    assert len(owners_writes) > 20
    assert len(reviewed) > 20


def body_to_send(shown, address):
    body = body_from(shown, address)
    if address.url.startswith("/account/"):  # a visitor's own form shows back what they have sent
        return {name: str(value).replace(SECRET, "") for name, value in body.items()}
    return body


def faults_in(answer, address, user, reviews):
    if crashed(answer, address):
        yield f"status {answer.status_code}"
    own = not address.rows and address.url.startswith(
        ("/account/", "/enterprises/add/", "/api/v1/enterprises/")
    )
    if answer.written and not (
        own and user and (address.url.startswith("/account/") or user.username == "neighbour")
    ):
        yield f"wrote to {answer.written}"
    if (DRAFT if reviews else SECRET) in text_in(answer):
        yield "showed what is not theirs"
    if answer.status_code < 300 and answer.request["REQUEST_METHOD"] != "OPTIONS":
        # Only the regulator belongs to the enterprise, so all of its rows are hidden from the others.
        hidden = [row for row in address.rows if not (reviews and visible(user, type(row)).contains(row))]
        if hidden:
            yield f"answered for {hidden}"
