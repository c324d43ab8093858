"""The substance directory and summation groups: built in, and extended or overridden by an enterprise."""
