"""The dbt project as Python sees it: its folder, its seeds, its SQL, and the tables passed to and from its models."""
