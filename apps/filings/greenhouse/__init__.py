"""Greenhouse gases by order № 371, from what the periods of a year already hold."""
