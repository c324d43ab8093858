"""Built-in rates of the emission fee."""
