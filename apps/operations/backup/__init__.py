"""A backup is a ZIP: manifest.json, tables/<model>.jsonl and files/. It suits either database.

The manifest names the migrations that the rows were written under. A restore builds exactly that schema,
loads the rows and migrates on, so a later release opens any earlier backup.
"""
