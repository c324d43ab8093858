"""Walks every page and API route with every method. A new route or model is covered with no edit here."""

import pytest

from apps.accounts.gate import visible
from apps.accounts.models import Enterprise, Membership, Owned, Role
from apps.web.gate import owned_models
from tests.conftest import member
from tests.full_site import fill_site, free_texts
from tests.issued_site import SECRET
from tests.review.helpers import without_printing
from tests.runs.helpers import run_site
from tests.web.exports import text_in
from tests.web.routes import METHODS, Visitor, addresses, rows_of

DRAFT = "Черновик77"
NAMED_AS_TODAY = ("site", "material", "ownsubstance")  # renaming one of these makes no draft
TABLES = {model._meta.db_table: model for model in owned_models().values()}
LINKS = {
    field.name: field.related_model._meta.model_name
    for model in owned_models().values()
    for field in model._meta.concrete_fields
    if field.is_relation and issubclass(field.related_model, Owned)
}


@pytest.fixture(autouse=True)
def unthrottled(settings):
    settings.API_REQUESTS_A_MINUTE = settings.API_STRANGERS_A_MINUTE = 10**6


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
    visitors = [Visitor(user) for user in (None, regulator, revoked, neighbour)]
    faults, reviewed, owners_writes = [], set(), set()
    for address in addresses(enterprise):
        body = owner.body_for(address)
        if address.url.startswith("/account/"):  # a visitor's own form shows back what they have sent
            body = {name: str(value).replace(SECRET, "") for name, value in body.items()}
        for method in METHODS:
            sent = None if method in ("GET", "HEAD", "OPTIONS") else body
            with owner.asking(method, address.url, sent) as answer:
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


def crashed(answer, address):
    return answer.status_code >= 500 and address.url != "/healthz"  # which is 503, since no worker runs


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


def test_ids_of_another_enterprise_lead_nowhere(enterprise, neighbour):
    membership = neighbour.memberships.get()
    Membership.objects.filter(pk=membership.pk).update(role=Role.ADMINISTRATOR)
    with without_printing():
        fill_site(neighbour, membership.enterprise)
    visitor, theirs, faults = Visitor(neighbour), rows_of(enterprise), []
    before = contents(enterprise, TABLES)
    ids = {name: rows[-1].pk for name, rows in theirs.items()}
    for address in addresses(membership.enterprise):
        body = visitor.body_for(address)
        tries = [("GET", {}), *(("GET", {name: ids[model]}) for name, model in LINKS.items())]
        if not address.is_api:  # a page ignores what it does not know, so it gets every id at once
            tries = [("GET", {}), ("GET", ids), ("POST", {**body, **ids})]
        for method in ("POST", "PATCH") if address.is_api else ("POST",):
            names = [name for name in LINKS if name in body or (address.is_api and not body)]
            tries += [(method, {**body, name: ids[LINKS[name]]}) for name in names]
        refused = set()
        for method, sent in tries:
            if method in refused:
                continue
            with visitor.asking(method, address.url, sent) as answer:
                refused |= {method} if answer.status_code == 405 else set()
                written = answer.written & TABLES.keys()
                changed = not contents(enterprise, written).items() <= before.items()
                crossed = changed or (answer.written and crossing_links(written))
                if crashed(answer, address) or crossed or SECRET in text_in(answer):
                    faults.append(f"{method} {address.url} {sent}: {answer.status_code}")
    assert not faults, "\n".join(faults)


def contents(enterprise, tables):
    """By table, the ids and versions of the enterprise's rows."""
    found = {}
    for table in tables:
        rows = TABLES[table].objects.filter(**{TABLES[table].enterprise_path(): enterprise.pk})
        found[table] = tuple(rows.order_by("pk").values_list("pk", "version"))
    return found


def crossing_links(tables):
    """Links from one enterprise to another that a write to these tables could have made, at either end."""
    found = []
    for model in TABLES.values():
        for field in model._meta.concrete_fields:
            if field.name in LINKS and field.is_relation and field.name != model.owner_field:
                ends = model.enterprise_path(), f"{field.name}__{field.related_model.enterprise_path()}"
                if tables & (owner_tables(model) | owner_tables(field.related_model)):
                    pairs = model.objects.values_list(*ends)
                    found += [pair for pair in pairs if pair[1] not in (None, pair[0])]
    return found


def owner_tables(model):
    """The model's table, and those of the rows through which it belongs to an enterprise."""
    if model is Enterprise:
        return set()
    return {model._meta.db_table} | owner_tables(model._meta.get_field(model.owner_field).related_model)
