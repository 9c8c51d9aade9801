-- Every bound that the build knows, with the value that it is for: Table E1 of Rademeyer et al. (2010), and the
-- input indicator_bounds. Table E1 applies under any procedure, so that no choice of procedure hides an alarm.

with supplied as (
    select
        * exclude (is_demo),
        -- The trials have always written is_demo, even before they wrote run_id.
        if(run_id is null and is_demo is null, 'user', 'trials') as bounds_kind,
        is_demo as is_simulated,
        case bounds_kind
            when 'user' then format('The user''s own: {}, line {}', source_file, source_line)
            else if(is_demo, 'SIMULATED trials', 'The trials') || coalesce(', run ' || run_id, '')
        end || coalesce(', projected under ' || procedure, '') as bounds_source
    from {{ ref('stg_indicator_bounds') }}
),

published as (
    select
        bounds.*,
        'table_e1' as bounds_kind,
        false as is_simulated,
        'Table E1, projected under ' || upper(replace(bounds.procedure, '_', '-')) as bounds_source
    from {{ ref('projection_bounds') }} as bounds
    cross join {{ ref('run_settings') }} as settings
    qualify
        row_number() over (
            partition by bounds.check_name, bounds.species, bounds.year
            order by bounds.procedure != settings.based_on, bounds.procedure
        ) = 1
),

listed as (
    select * from supplied
    union all by name
    select * from published
),

bounds as (
    select
        listed.* replace (
            case
                when listed.check_name in ('west_cpue', 'south_cpue', 'recruitment')
                    then coalesce(listed.reference_year, rules.reference_year)
            end as reference_year,
            coalesce(listed.coverage, rules.usual_coverage) as coverage
        )
    from listed
    cross join {{ ref('review_rules') }} as rules
)

select
    bounds.*,
    indicators.observed,
    {{ status_within('indicators.observed', 'bounds.lower_bound', 'bounds.upper_bound') }} as status
from bounds
left join {{ ref('indicators') }} as indicators
    on
        bounds.check_name = indicators.check_name and bounds.species = indicators.species
        and bounds.year = indicators.year and bounds.reference_year is not distinct from indicators.reference_year
