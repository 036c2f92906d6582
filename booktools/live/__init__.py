"""Derivations that a reader can change on the page: see docs/development.md."""
