"""The site plan in the browser."""
