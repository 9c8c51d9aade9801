"""Great Expectations suites that compare the newest year with the earlier ones, which no row test can."""

import os

# Logbooks are confidential. This must be set before Great Expectations is imported.
os.environ["GX_ANALYTICS_ENABLED"] = "false"
