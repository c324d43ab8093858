"""Emission methods: the sheet (`core`), common physics (`shared`), and a package per normative document."""
