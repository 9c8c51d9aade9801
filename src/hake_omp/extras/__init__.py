"""What is outside the annual refresh: the side branches and the simulated fisheries. The core never imports it.

A side branch's name is also its tag, selector and source in the dbt project `extras`, its command, and its database.
"""

from hake_omp.extras.spatial.branch import Spatial
from hake_omp.extras.studies.branch import Studies
from hake_omp.extras.trials.branch import Trials

SIDE_BRANCHES = {branch.name: branch for branch in (Spatial(), Studies(), Trials())}
