"""The hake CPUE standardisation: the procedure's model, put through the general engine."""
