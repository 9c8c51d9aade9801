"""`standardise` and `advise`, for any fishery. They need no dbt."""
