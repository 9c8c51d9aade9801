"""The review of the CPUE index: its diagnostics, its scenarios and the species boundary."""
