"""The built-in reference tables."""
