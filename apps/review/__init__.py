"""Issued volumes and the regulator's review."""
