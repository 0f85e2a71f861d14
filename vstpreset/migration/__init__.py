"""Finds the target, chooses a route, proves it and writes it."""
