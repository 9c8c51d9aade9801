"""A seeded, simulated hake fishery with known abundance. Nothing in it is real but the spread of its effort."""
