"""The tables of a run's pages. They arrange stored figures and link each to where it comes from."""
