"""Procedures that users bring: the file, and the choice between it and the built-in ones."""
