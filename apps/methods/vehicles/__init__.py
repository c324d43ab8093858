"""Car parks, garages and internal roads, by vehicle classes that the enterprise enters itself."""
