"""Users' tables as plain data, and templates for them. Nothing here needs Django."""
