"""What is kept of every run, how it is proved, and how two runs are compared.

docs/auditor/history.md gives the formats.
"""
