"""The `predel` command."""

import sys
from pathlib import Path


def main() -> None:
    # A wheel keeps the application in predel/_app; a checkout keeps it beside this package.
    package = Path(__file__).resolve().parent
    root = package / "_app" if (package / "_app").is_dir() else package.parent
    sys.path.insert(0, str(root))

    from config.cli import run

    sys.exit(run(sys.argv[1:]))


if __name__ == "__main__":
    main()
