"""Sends the ids of another enterprise's rows to every page and API route."""

from apps.accounts.models import Enterprise, Membership, Owned, Role
from apps.web.gate import owned_models
from tests.full_site import fill_site
from tests.issued_site import SECRET
from tests.review.helpers import without_printing
from tests.web.exports import text_in
from tests.web.routes import Visitor, addresses, body_from, crashed, rows_of

TABLES = {model._meta.db_table: model for model in owned_models().values()}
LINKS = {
    field.name: field.related_model._meta.model_name
    for model in owned_models().values()
    for field in model._meta.concrete_fields
    if field.is_relation and issubclass(field.related_model, Owned)
}


def test_ids_of_another_enterprise_lead_nowhere(issued_site, neighbour, walking):
    enterprise = issued_site.enterprise
    membership = neighbour.memberships.get()
    Membership.objects.filter(pk=membership.pk).update(role=Role.ADMINISTRATOR)
    with without_printing():
        fill_site(neighbour, membership.enterprise)
    visitor, theirs, faults = Visitor(neighbour), rows_of(enterprise), []
    before = contents(enterprise, TABLES)
    ids = {name: rows[-1].pk for name, rows in theirs.items()}

    def checked(method, address, sent):
        with visitor.asking(method, address.url, sent) as answer:
            written = answer.written & TABLES.keys()
            changed = not contents(enterprise, written).items() <= before.items()
            crossed = changed or (answer.written and crossing_links(written))
            if crashed(answer, address) or crossed or SECRET in text_in(answer):
                faults.append(f"{method} {address.url} {sent}: {answer.status_code}")
        return answer

    links = {name: ids[model] for name, model in LINKS.items()}
    for address in addresses(membership.enterprise):
        shown = checked("GET", address, {})
        body = body_from(shown, address)
        if not address.is_api:  # a page ignores what it does not know, so it gets every id at once
            checked("GET", address, ids)
            checked("POST", address, {**body, **ids})
        elif checked("GET", address, links).body != shown.body:
            # The route heeds some of them, and one that it refuses could hide what another lets through.
            for name in links:
                checked("GET", address, {name: links[name]})
        names = [name for name in links if name in body or (address.is_api and not body)]
        for method in ("POST", "PATCH") if address.is_api else ("POST",):
            for name in names:
                if checked(method, address, {**body, name: links[name]}).status_code == 405:
                    break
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
