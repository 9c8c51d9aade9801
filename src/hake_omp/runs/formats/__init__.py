"""The one door for what earlier releases stored. It gives the rest of the code today's form.

docs/auditor/history.md gives the formats. The door's one piece of SQL is macros/formats.sql.
"""

FORMAT_VERSION = 3
"""That of a new run's record."""
