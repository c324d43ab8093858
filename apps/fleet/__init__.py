"""Many sites of an enterprise at once: their table, their making, and jobs for a selection."""
