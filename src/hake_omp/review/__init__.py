"""The checks, sensitivities, diagnostics and intervals. They read the calculation, and never alter it."""
