"""The Python side of the data checks: the Great Expectations suite, and the wording of findings."""

import os

# Logbooks are confidential. This must be set before Great Expectations is imported.
os.environ["GX_ANALYTICS_ENABLED"] = "false"
