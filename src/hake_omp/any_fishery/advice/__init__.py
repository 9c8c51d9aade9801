"""`advise`: a formula applied to a plain table of years and series, for any stock."""
