"""Either end of `dbt build`: reading the inputs before it, and publishing after it."""
