"""The one door out: what may be written anywhere but in the databases, the archive and the other confidential files."""

MIN_VESSELS = 3
"""No catch, effort or rate that rests on fewer vessels may leave."""
