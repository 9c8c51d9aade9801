"""The questions of a TAC meeting: what a kept run would give with other data, settings or another procedure."""
