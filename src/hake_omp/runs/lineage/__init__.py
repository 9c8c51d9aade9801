"""The lineage docs: dbt's own site, as one file, with what an auditor needs to check a run."""
