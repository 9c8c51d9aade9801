-- A survey with no catch at all of a species that is common in the others of its coast and season. The species may not
-- have been sorted, so it gets no estimate, unless an acceptance of this very finding says that it was truly absent.

with catches as (
    select
        (densities.species, hauls.coast, hauls.season) as series,
        densities.survey_id as period,
        densities.catch_kg as catch
    from {{ ref('haul_densities') }} as densities
    inner join {{ ref('haul_screens') }} as hauls using (survey_id, haul_id)
),

found as (
    {{ periods_with_no_catch('catches') }}
)

select
    period as survey_id,
    series[1] as species,
    records as hauls,
    usual_share,
    [species, survey_id] as facts,
    {{ notice_name("'species_not_recorded'", 'facts') }} as finding_name,
    finding_name in (select acceptances.name from {{ ref('stg_acceptances') }} as acceptances) as is_true_absence
from found
