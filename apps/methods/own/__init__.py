"""A method that an enterprise defines for itself: its inputs, its factors and its two formulas."""
