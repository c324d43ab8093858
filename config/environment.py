"""What the installation is told by its environment, and what it assumes when told nothing."""

import os
import secrets
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit
from zoneinfo import ZoneInfo

from platformdirs import user_data_path

from apps.common.errors import InputError

LOG_LEVELS = ("DEBUG", "INFO", "WARNING", "ERROR")


def default_data_dir(demo: bool = False) -> Path:
    return user_data_path("predel-demo" if demo else "predel", appauthor=False)


def data_dir() -> Path:
    folder = Path(os.environ.get("PREDEL_DATA_DIR") or default_data_dir()).expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"не удаётся создать папку {folder} ({error.strerror})", "PREDEL_DATA_DIR") from None
    if not os.access(folder, os.W_OK | os.X_OK):
        raise InputError(f"нет права записи в папку {folder}", "PREDEL_DATA_DIR")
    return folder


def secret_key(folder: Path) -> str:
    """There is no default secret: each installation is given one, or generates and keeps its own."""
    if given := os.environ.get("PREDEL_SECRET_KEY"):
        return given
    path = folder / "secret_key"
    if not path.exists():
        draft = folder / f"secret_key.{os.getpid()}"
        draft.touch(mode=0o600)
        draft.write_text(secrets.token_urlsafe(50))
        try:
            path.hardlink_to(draft)  # fails if another process was first, so all end up with one key
        except FileExistsError:
            pass
        except OSError:  # a file system with no hard links
            draft.replace(path)
        draft.unlink(missing_ok=True)
    return path.read_text()


def database() -> dict[str, Any] | None:
    import dj_database_url  # it imports Django, which the file commands do without

    url = _url("DATABASE_URL", ("postgresql", "postgres"), "postgresql://имя:пароль@сервер:5432/база")
    if not url:
        return None
    found: dict[str, Any] = dict(dj_database_url.parse(url, conn_max_age=60, conn_health_checks=True))
    if not found["NAME"]:
        raise InputError("в конце адреса нужно имя базы", "DATABASE_URL")
    found["OPTIONS"] = {"connect_timeout": 5, **found.get("OPTIONS", {})}
    return found


def redis_url() -> str:
    url = _url("REDIS_URL", ("redis", "rediss"), "redis://:пароль@сервер:6379/0")
    parts = urlsplit(url)
    if parts.scheme != "rediss":
        return url
    # Unless told to, Celery takes any certificate.
    options = {"ssl_cert_reqs": "required", **dict(parse_qsl(parts.query))}
    checked = options["ssl_cert_reqs"].lower() not in ("none", "cert_none")
    options.setdefault("ssl_check_hostname", "true" if checked else "false")
    return parts._replace(query=urlencode(options)).geturl()


def public_url() -> str:
    """The address that users type, as their browsers send it: a Cyrillic host is in punycode."""
    url = _url("PREDEL_URL", ("https", "http"), "https://predel.example.org")
    if not url:
        return ""
    parts = urlsplit(url)
    try:
        host = (parts.hostname or "").encode("idna").decode()
    except UnicodeError:
        host = ""
    if not host or parts.path.strip("/"):
        raise InputError("нужно имя сервера без пути, например https://predel.example.org", "PREDEL_URL")
    if ":" in host:
        host = f"[{host}]"
    usual_port = 443 if parts.scheme == "https" else 80  # a browser leaves it out of the Origin header
    port = "" if parts.port in (None, usual_port) else f":{parts.port}"
    return f"{parts.scheme}://{host}{port}"


def time_zone() -> str:
    name = os.environ.get("PREDEL_TIME_ZONE") or "Europe/Moscow"
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise InputError("нужен часовой пояс вида Asia/Yekaterinburg", "PREDEL_TIME_ZONE") from None
    return name


def whole_number(name: str, default: int, most: int) -> int:
    text = os.environ.get(name) or str(default)
    if not (text.isascii() and text.isdigit() and int(text) <= most):
        raise InputError(f"нужно целое число от 0 до {most}", name)
    return int(text)


def seconds(name: str, default: float) -> float:
    if not os.environ.get(name):
        return default
    try:
        value = float(os.environ[name])
    except ValueError:
        value = 0
    if not 0.05 <= value <= 600:
        raise InputError("нужно число секунд от 0.05 до 600", name)
    return value


def log_level() -> str:
    level = (os.environ.get("PREDEL_LOG_LEVEL") or "INFO").upper()
    if level not in LOG_LEVELS:
        raise InputError(f"допустимо одно из: {', '.join(LOG_LEVELS)}", "PREDEL_LOG_LEVEL")
    return level


def check() -> None:
    """The variables that the settings pass to Django as they are."""
    public_url()
    time_zone()


def _url(name: str, schemes: tuple[str, ...], example: str) -> str:
    url = os.environ.get(name, "")
    try:
        sound = not url or (urlsplit(url).scheme in schemes and urlsplit(url).port != 0)
    except ValueError:
        sound = False
    if not sound:  # the address is not quoted, since it may hold a password
        raise InputError(f"нужен адрес вида {example}", name)
    return url
