"""Isolines, and the site plan as one SVG for the page and the volume. No Django."""
