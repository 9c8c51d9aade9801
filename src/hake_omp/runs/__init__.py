"""Loading a run, publishing it, keeping its record and comparing it with others."""
