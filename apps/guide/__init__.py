"""The user guide, in Russian, served by the application itself."""
