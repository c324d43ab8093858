"""The calculation of a whole site, its stored result, and the pages that show it."""
