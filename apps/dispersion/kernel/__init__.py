"""The compiled part. Only `layout` may be imported without loading Numba."""
