"""The official steps from the inputs to the TAC, the gate, and the one `recalculate`."""
