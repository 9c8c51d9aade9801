"""Great Expectations suites that compare the newest year with the earlier ones, which no row test can."""
