"""`predel demo`, `serve`, `token` and `health` as a user runs them."""

import json
import re
import signal
import socket
import stat

import pytest

from tests.installation import Installation, wait_for
from tests.operations.faults import is_alive
from tests.operations.inside import Inside

pytestmark = pytest.mark.process


@pytest.fixture
def new(tmp_path):
    with Installation(tmp_path) as installation:
        yield installation


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """In the user's own folders, as `make run` starts it."""
    home = tmp_path_factory.mktemp("home")
    folders = {"PREDEL_DATA_DIR": "", "HOME": str(home), "XDG_DATA_HOME": str(home / "share")}
    with Installation(home, **folders) as installation:
        yield installation.start("demo")


def test_the_demo_prints_its_address_and_logins_that_work(demo):
    assert f"{demo.url}/" in demo.output()
    assert {"ecologist", "regulator", "neighbour"} <= set(demo.passwords)
    assert len(set(demo.passwords.values())) == len(demo.passwords)
    for username, password in demo.passwords.items():
        assert demo.sign_in(username, password).status == 302
    assert demo.log() == ""
    assert demo.sign_in("ecologist", "ecologist").status == 200
    assert "login failure" in demo.log()


def test_healthz_and_health_agree(demo):
    expected = {"ok": True, "database": True, "broker": True, "workers": {"short": 1, "long": 1}}
    assert demo.get("/healthz").json() == json.loads(demo.run("health", "--demo").stdout) == expected


def test_a_token_opens_its_users_sites_only(demo):
    def sites_of(username):
        [token] = demo.run("token", username, "--demo").stdout.split()
        answer = demo.get("/api/v1/sites/", token=token)
        assert answer.status == 200
        return {site["id"] for site in answer.json()["results"]}

    ours = sites_of("ecologist")
    # With no volume issued, the regulator knows only of the one site that has a closed quarter.
    assert len(ours) == 3
    assert len(sites_of("regulator") & ours) == len(sites_of("regulator")) == 1
    assert ours.isdisjoint(sites_of("neighbour"))


def test_a_token_is_refused_with_the_cause(demo):
    assert "nobody: такого пользователя нет" in demo.run("token", "nobody", "--demo", expect=2).stderr
    assert "--demo" in demo.run("token", "ecologist", expect=2).stderr  # the user's own folder is another


def test_the_demo_is_loaded_once(demo):
    passwords = demo.passwords
    counting = ["shell", "-v", "0", "-c", "print(Site.objects.count(), User.objects.count())", "--demo"]
    before = demo.run(*counting).stdout
    demo.stop()
    assert demo.start("demo").passwords == passwords
    assert demo.run(*counting).stdout == before


def test_serve_starts_empty_and_private(new):
    new.start("serve")
    [path] = re.findall(rf"администратора: {new.url}(\S+)", new.output())
    assert new.get(path).status == 200
    assert new.passwords == {}
    assert "такого пользователя нет" in new.run("token", "ecologist", expect=2).stderr
    assert stat.S_IMODE(new.data_dir.stat().st_mode) == 0o700
    assert stat.S_IMODE((new.data_dir / "secret_key").stat().st_mode) == 0o600


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL], ids=lambda s: s.name)
def test_no_worker_outlives_the_server(new, ending):
    [server] = new.migrated().start("serve").processes
    with Inside(new) as inside:
        workers = inside.worker_pids()
    assert len(workers) == 2
    server.send_signal(ending)
    assert server.wait() == (-ending if ending == signal.SIGKILL else 0)
    wait_for(lambda: not any(map(is_alive, workers)))
    assert not json.loads(new.run("health", expect=1).stdout)["ok"]
    assert "Traceback" not in new.log()


def test_the_demo_stays_out_of_a_database_in_use(new):
    new.migrated().run("shell", "-c", "User.objects.create_user('ivanova')")
    assert "уже есть пользователи" in new.run("demo", "--port", new.port, expect=2).stderr


def test_a_port_in_use(new):
    with socket.create_server(("127.0.0.1", new.port)):
        assert f"порт {new.port} занят" in new.run("serve", "--port", new.port, expect=2).stderr


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["serve", "--port", "70000"], "--port: допустимо от 0 до 65535"),
        (["serve", "--workers", "0"], "--workers: допустимо от 1"),
        (["worker"], "пуста"),
        (["server"], "нет команды «server»"),
    ],
)
def test_a_wrong_command(new, words, cause):
    assert cause in new.run(*words, expect=2).stderr


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "mysql://predel:hidden@127.0.0.1:1/predel"),
        ("DATABASE_URL", "postgresql://predel:hidden@127.0.0.1:1"),
        ("DATABASE_URL", "postgresql://predel:hidden/half@127.0.0.1:1/predel"),
        ("REDIS_URL", "127.0.0.1:1"),
        ("PREDEL_URL", "https://example.org/predel"),
        ("PREDEL_TIME_ZONE", "Сургут"),
        ("PREDEL_LOG_LEVEL", "loud"),
        ("PREDEL_HEARTBEAT_SECONDS", "nan"),
        ("PREDEL_DATA_DIR", f"{__file__}/data"),
    ],
)
def test_a_wrong_variable_is_named_and_no_password_shown(tmp_path, name, value):
    message = Installation(tmp_path, **{name: value}).run("check", expect=2).stderr
    assert message.startswith(f"{name}: ")
    assert "hidden" not in message


def test_a_database_that_does_not_answer(new):
    new.environment["DATABASE_URL"] = f"postgresql://predel:hidden@127.0.0.1:{new.port}/predel"
    message = new.run("serve", "--port", 0, expect=2).stderr
    assert message.startswith("ошибка базы данных")
    assert "hidden" not in message
