import pytest
import yaml
from django.core.management import call_command
from drf_spectacular.drainage import reset_generator_stats
from jsonschema import Draft202012Validator

from apps.accounts.models import Token
from apps.api.urls import router

pytestmark = pytest.mark.slow


def test_the_served_schema_is_valid_and_names_every_route(client, db, tmp_path):
    reset_generator_stats()
    call_command("spectacular", validate=True, fail_on_warn=True, file=tmp_path / "schema.yaml")
    served = client.get("/api/v1/schema/").json()
    assert served == yaml.load((tmp_path / "schema.yaml").read_bytes(), yaml.CSafeLoader)
    for part in served["components"]["schemas"].values():
        Draft202012Validator.check_schema(part)
    operations = [operation for path in served["paths"].values() for operation in path.values()]
    assert all(operation["summary"] for operation in operations)
    assert len(served["paths"]) == len([route for route in router.urls if route.name != "api-root"])


def test_the_schema_is_browsed_and_tried_with_no_internet(page, live_server, ecologist, site):
    elsewhere = []
    page.route(
        lambda url: not url.startswith(live_server.url),
        lambda route: (elsewhere.append(route.request.url), route.abort()),
    )
    page.goto(f"{live_server.url}/api/v1/docs/")
    page.get_by_role("button", name="Authorize").click()
    page.locator(".auth-container input").fill(f"Token {Token.issue(ecologist)}")
    page.locator(".auth-container .authorize").click()
    page.locator(".auth-container .btn-done").click()
    page.click("#operations-tag-sites")
    operation = page.locator("#operations-sites-sites_list")
    operation.get_by_text("/api/v1/sites/").click()
    operation.get_by_role("button", name="Try it out").click()
    operation.get_by_role("button", name="Execute").click()
    assert '"name": "Площадка"' in operation.locator(".live-responses-table pre").first.inner_text()
    assert not elsewhere
