"""Conversion with the plugins themselves as witnesses. See docs/proof.md."""
