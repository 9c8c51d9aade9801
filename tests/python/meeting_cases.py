"""The worked case with rows deleted or edited, which is what an exclusion or a what-if must equal."""

from contextlib import closing

from support import case

from hake_omp.calculation.given import Given
from hake_omp.calculation.in_memory import InMemory

EXCLUSIONS = """reason,decided_by,vessel_code,survey_id,haul_id,year
"25 logged gutted mass, 1.46 too low",SWG,25,,,2011
Torn net,SWG,,W2011,3,
Storm,SWG,,S2010,,
"""
AS_EDITS = {
    "vessel": "delete from raw.drags where vessel_code = 25 and year(drag_date) = 2011",
    "haul": "update raw.survey_hauls set valid = false where survey_id = 'W2011' and haul_id = '3'",
    "survey": "delete from raw.survey_hauls where survey_id = 'S2010'",
}


def tac_after(*edits, folder=None, **settings):
    """The TAC before and after its limits, once this SQL has changed the inputs."""
    with closing(InMemory(Given.chosen(folder or case("worked/input"), settings), threads=1)) as calculation:
        for edit in edits:
            calculation.con.execute(edit)
        total = calculation.row("tac_recommendation")
        return total.unconstrained_t, total.tac_t
