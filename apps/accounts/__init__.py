"""Enterprises, users and roles; the access gate; the one way to write, and the change log."""
