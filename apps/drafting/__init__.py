"""A site's what-if variants: comparing one with its site, and applying it."""
