"""Pytest takes plugins only from this file. The shared fixtures are in tests/conftest.py."""

pytest_plugins = ["tests.running", "tests.browsing"]
