"""Permissible rates, stages, the control schedule and the НМУ check. No Django."""
