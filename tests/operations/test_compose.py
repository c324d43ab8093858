"""The deployment files as texts. test_deployment.py runs their commands."""

import re
import subprocess
import sys

from apps.operations.serving import FINISH_SECONDS
from tests.installation import ROOT
from tests.operations.compose import COMPOSE, EXAMPLE, SERVICES

TEXT = (ROOT / "docker-compose.yml").read_text(encoding="utf-8")


def test_the_file_follows_the_compose_specification():
    command = ["check_jsonschema", "--builtin-schema", "vendor.compose-spec", ROOT / "docker-compose.yml"]
    done = subprocess.run([sys.executable, "-m", *command], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_every_service_and_volume_that_is_named_exists():
    for service in SERVICES.values():
        assert set(service.get("depends_on", [])) <= set(SERVICES)
        assert {mount.partition(":")[0] for mount in service["volumes"]} <= set(COMPOSE["volumes"])


def test_every_lasting_service_is_checked_and_restarted():
    for name in set(SERVICES) - {"migrate"}:
        assert SERVICES[name]["healthcheck"]["test"], name
        assert SERVICES[name]["restart"] == "unless-stopped", name


def test_the_secrets_have_no_default():
    required = set(re.findall(r"\$\{(\w+):\?", TEXT))
    assert required == {"PREDEL_SECRET_KEY", "POSTGRES_PASSWORD", "REDIS_PASSWORD"}
    assert required == {name for name, value in EXAMPLE.items() if not value}


def test_only_the_web_server_is_published_and_only_on_loopback():
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["web"]
    assert SERVICES["web"]["ports"] == ["${PREDEL_LISTEN:-127.0.0.1:8000}:8000"]


def test_the_image_does_not_run_as_root():
    assert re.findall(r"^USER (.*)$", (ROOT / "Dockerfile").read_text(), re.MULTILINE) == ["predel"]


def test_the_manual_names_every_variable():
    code = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "config").rglob("*.py"))
    manual = (ROOT / "docs/operation.md").read_text(encoding="utf-8")
    names = {*re.findall(r"\bPREDEL_[A-Z_]+", code + TEXT), *EXAMPLE, "DATABASE_URL", "REDIS_URL"}
    assert not {name for name in names if f"`{name}`" not in manual}


def test_every_variable_of_the_manual_reaches_the_containers():
    manual = (ROOT / "docs/operation.md").read_text(encoding="utf-8")
    named = set(re.findall(r"^\| `(PREDEL_\w+)`", manual, re.MULTILINE))
    # The image fixes the first, and Compose itself reads the second.
    assert named - set(SERVICES["web"]["environment"]) == {"PREDEL_DATA_DIR", "PREDEL_LISTEN"}


def test_every_log_is_rotated_and_requests_have_time_to_finish():
    assert all(service["logging"]["options"]["max-size"] for service in SERVICES.values())
    assert int(SERVICES["web"]["stop_grace_period"].removesuffix("s")) > FINISH_SECONDS
