"""Tables in and out, and site archives."""
