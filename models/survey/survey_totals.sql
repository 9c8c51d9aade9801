-- Each survey's total (Rademeyer et al. 2010, Appendix C, steps 5 and 7), with the supplied estimates of the
-- surveys that have no hauls. Old-gear estimates are calibrated to the new gear; a gear with no factor gets none.
-- Coverage is the share of the area in strata with a haul or, if it is smaller, the share in covered bands.

with along_coast as (
    select
        survey_id,
        1 - sum(if(is_covered, 0, area_share)) as covered_share
    from {{ ref('coast_bands') }}
    group by survey_id
),

from_hauls as (
    select
        survey_id,
        year,
        coast,
        season,
        gear,
        species,
        'hauls' as origin,
        sum(biomass_t) as biomass_t,
        sqrt(sum(se_t * se_t)) as se_t,
        cast(sum(hauls) as bigint) as hauls,
        cast(sum(positive_hauls) as bigint) as positive_hauls,
        count(*) filter (where samples = 1) as single_haul_strata,
        least(sum(if(hauls > 0, area_nm2, 0)) / sum(area_nm2), any_value(along_coast.covered_share)) as coverage
    from {{ ref('stratum_biomass') }}
    left join along_coast using (survey_id)
    group by all
),

supplied as (
    select
        indices.* exclude (source_file, source_line),
        'survey_indices' as origin,
        concat_ws('_', indices.coast, indices.season, indices.year) as survey_id
    from {{ ref('stg_survey_indices') }} as indices
    where not exists (
        select 1 from from_hauls
        where from_hauls.year = indices.year and from_hauls.coast = indices.coast and from_hauls.season = indices.season
    )
),

estimates as (
    select * from from_hauls
    union all by name
    select * from supplied
),

factors as (
    select
        gear,
        species,
        factor
    from {{ ref('gear_factors_in_force') }}
    union distinct
    select
        gear,
        species,
        factor
    from {{ ref('stg_gear_calibration') }}
),

calibrated as (
    {{ calibrated('estimates', 'factors') }}
)

select
    estimates.*,
    estimates.biomass_t is not null
    and (estimates.origin != 'hauls' or {{ rounded('estimates.coverage') }} >= rules.min_coverage) as is_complete
from calibrated as estimates
cross join {{ ref('survey_rules') }} as rules
