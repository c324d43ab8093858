"""The inner loops of a study. They are imported on first use, because Numba is slow to load."""
