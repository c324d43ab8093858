"""The calendar of what is due for each site."""
