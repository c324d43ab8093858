"""Launcher of Predel. The application itself lives in `config` and `apps`."""
