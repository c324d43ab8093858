"""Physics and inputs that several documents have in common."""
