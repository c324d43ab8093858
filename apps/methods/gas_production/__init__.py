"""Р 51-141-89, the guide to emission limits for gas-production enterprises."""
