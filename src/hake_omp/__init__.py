"""South Africa's hake Operational Management Procedure, from logbooks and surveys to a TAC."""

__version__ = "1.0.0"
