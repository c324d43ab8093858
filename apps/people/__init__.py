"""Signing in, invitations, roles, and the pages of an enterprise."""
