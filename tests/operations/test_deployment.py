"""The commands and health checks of docker-compose.yml, on real PostgreSQL and Redis."""

import json
import os
import signal

import pytest

from tests.installation import wait_for
from tests.operations.compose import SERVICES, Composed
from tests.operations.faults import is_alive

pytestmark = [pytest.mark.process, pytest.mark.database, pytest.mark.services]
ALL_WELL = {"ok": True, "database": True, "broker": True, "workers": {"short": 1, "long": 2}}


@pytest.mark.parametrize("service", [name for name in SERVICES if name != "migrate"])
def test_each_health_check_passes(running, watch, service):
    watch.until(lambda: running.passes_check(service))


def test_a_site_is_computed(running, watch, inside):
    job = watch.ended(inside.run_site(inside.load_site("gas-distribution")))
    assert job.status == "done", job.error
    assert inside.visit("GET", job.result_url) == 200
    assert not (running.data_dir / "predel.sqlite3").exists()
    assert not (running.data_dir / "queue").exists()


def test_healthz_names_a_database_that_is_down(running, watch):
    running.postgres.stop()
    try:
        answer = running.get("/healthz")
        assert (answer.status, answer.json()["database"], answer.json()["broker"]) == (503, False, True)
        assert not any(map(running.passes_check, ["postgres", "web", "worker-long"]))
    finally:
        running.postgres.start()
    watch.until(lambda: running.health() == ALL_WELL)


def test_a_job_started_while_redis_is_down_waits_for_it(running, watch, inside):
    running.stop_redis()
    try:
        answer = running.get("/healthz")
        assert (answer.status, answer.json()["database"], answer.json()["broker"]) == (503, True, False)
        assert running.get("/login/").status == 200
        pk = inside.start("test-quick")
    finally:
        running.start_redis()
    assert watch.done_once(pk).attempts == 1


def test_healthz_names_a_queue_with_no_worker(running, watch, inside):
    [pid] = [process.pid for process, service in running.kept.items() if service == "worker-short"]
    os.kill(pid, signal.SIGKILL)
    wait_for(lambda: not is_alive(pid))
    inside.silence_workers([pid])
    assert running.get("/healthz").json()["workers"]["short"] == 0
    assert running.get("/healthz").status == 503
    watch.until(lambda: running.health() == ALL_WELL)


def test_the_log_is_json_lines_with_no_secret(running, watch, inside):
    crashed = watch.ended(inside.start("test-crashing"))
    running.get("/login/?next=/not-for-the-log/")
    lines = [json.loads(line) for line in running.log().splitlines()]
    assert all({"time", "level", "logger", "process", "message"} <= set(line) for line in lines)
    crashes = [line for line in lines if (line["message"], line.get("job")) == ("job crashed", crashed.id)]
    assert [line["attempt"] for line in crashes] == [1, 2, 3]
    assert "ZeroDivisionError" in crashes[0]["traceback"]
    assert ("/login/", 200) in {(line.get("route"), line.get("status")) for line in lines}
    secrets = [running.dotenv[name] for name in ("PREDEL_SECRET_KEY", "POSTGRES_PASSWORD", "REDIS_PASSWORD")]
    assert not [word for word in (*secrets, "not-for-the-log") if word in running.log() + running.output()]


def test_behind_a_proxy_that_ends_tls(tmp_path):
    with Composed(tmp_path, dotenv={"PREDEL_URL": "https://predel.example.org"}) as composed:
        composed.start_stores()
        assert "predel migrate" in composed.run(*composed.command_of("web")[1:], expect=2).stderr
        composed.start_services()
        host = {"Host": "predel.example.org"}
        assert (
            composed.get("/login/", headers=host).headers["Location"] == "https://predel.example.org/login/"
        )
        answer = composed.get("/static/css/predel.css", headers=host | {"X-Forwarded-Proto": "https"})
        assert answer.status == 200
        assert "max-age" in answer.headers["Strict-Transport-Security"]
        assert composed.passes_check("web")
        assert "no issues" in composed.run("check", "--deploy", "--tag", "security").stdout
