"""The official calculation: what it is given, and running it alone."""
