"""The review of the TAC: what moved it, and what it would be on other data."""
