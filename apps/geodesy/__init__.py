"""Coordinate systems, and the files that carry places. No Django."""
