"""What the installation is told by its environment, and what it assumes when told nothing."""

import os
import secrets
from pathlib import Path

from platformdirs import user_data_path


def default_data_dir(demo: bool = False) -> Path:
    return user_data_path("predel-demo" if demo else "predel", appauthor=False)


def data_dir() -> Path:
    folder = Path(os.environ.get("PREDEL_DATA_DIR") or default_data_dir()).expanduser().resolve()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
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
