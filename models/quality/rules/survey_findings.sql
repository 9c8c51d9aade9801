-- Strata that overlap or have an unlikely area, and unlikely gear factors.

with strata as (
    select * from {{ ref('stg_survey_strata') }}
),

unnamed as (
    select hauls.*
    from {{ ref('stg_survey_hauls') }} as hauls
    anti join strata
        on
            {{ in_design('hauls', 'strata') }}
            and {{ stratum_label('hauls.stratum') }} = {{ stratum_label('strata.stratum') }}
),

overlaps_found as (
    select
        later.source_file,
        later.source_line,
        later.coast,
        earlier.stratum || ' and ' || later.stratum as subject,
        (
            select count(*) from unnamed
            where {{ lies_in('unnamed', 'earlier') }} and {{ lies_in('unnamed', 'later') }}
        ) as hauls
    from strata as earlier
    inner join strata as later
        on
            earlier.coast = later.coast and earlier.design_year is not distinct from later.design_year
            and (earlier.source_file, earlier.source_line) < (later.source_file, later.source_line)
    where
        hauls > 0
        -- With no hauls to go by, strata that only their depths tell apart.
        or (
            not exists (select 1 from {{ ref('stg_survey_hauls') }})
            and coalesce(earlier.from_latitude, later.from_latitude) is null
            and earlier.above_m < later.up_to_m and later.above_m < earlier.up_to_m
        )
),

-- The built-in areas are those of the hake survey. They say nothing about another fishery's west or south coast.
areas as (
    select
        strata.*,
        coalesce(
            strata.area_nm2 / built_in.area_nm2,
            sum(strata.area_nm2) over (partition by strata.coast, strata.design_year) / (
                select sum(every.area_nm2) from {{ ref('survey_depth_strata') }} as every
                where every.coast = strata.coast
            )
        ) as ratio,
        built_in.area_nm2 is null as has_own_bounds
    from strata
    left join {{ ref('survey_depth_strata') }} as built_in
        on
            strata.coast = built_in.coast and strata.above_m = built_in.above_m and strata.up_to_m = built_in.up_to_m
            and strata.from_latitude is null
    where (select coalesce(bool_or(limits.records_hake), true) from {{ ref('survey_limits') }} as limits)
)

select
    'strata_overlap' as check_name,
    'survey' as feeds,
    subject,
    coast,
    subject as code,
    source_file,
    source_line,
    hauls = 0 as has_no_effect,
    format('these two strata overlap, and {} hauls lie in both.', hauls) as description
from overlaps_found
union all by name
select
    limits.check_name,
    areas.coast,
    areas.stratum as code,
    areas.source_file,
    areas.source_line,
    'survey' as feeds,
    areas.area_nm2 as observed,
    areas.has_own_bounds as could_be_real,
    -- The TAC uses only changes, so a factor that a whole coast shares cancels.
    {{ setting('is_tac_wanted') }} and areas.spread < 1.01 as has_no_effect,
    format('the area is {:.3g} times that of the built-in strata.', areas.ratio) as description
from (
    select
        *,
        max(ratio) over (partition by coast) / min(ratio) over (partition by coast) as spread
    from areas
) as areas
inner join {{ ref('quality_checks') }} as limits on limits.suite = 'survey_strata' and limits.column_name = 'area_nm2'
where areas.ratio not between limits.lower and limits.upper
union all by name
select
    limits.check_name,
    'survey' as feeds,
    factors.species,
    factors.gear as code,
    factors.source_file,
    factors.source_line,
    factors.factor as observed,
    limits.lower as lower_limit,
    limits.upper as upper_limit,
    not exists (
        select 1 from {{ ref('survey_totals') }} as surveys
        semi join {{ ref('values_in_use') }} using (species, coast, season, year)
        where surveys.gear = factors.gear and surveys.species = factors.species
    ) as has_no_effect
from {{ ref('stg_gear_calibration') }} as factors
inner join {{ ref('quality_checks') }} as limits on limits.suite = 'gear_calibration'
where factors.factor not between limits.lower and limits.upper
