"""Dispersion confirmed in a reviewed program: what is sent there, and the results that come back."""
