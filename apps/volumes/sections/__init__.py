"""The sections of the volume, each a function of `facts.Facts`."""
