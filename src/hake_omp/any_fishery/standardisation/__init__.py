"""CPUE standardisation for any fishery: a user's table and model file, through the same reader and engine."""
