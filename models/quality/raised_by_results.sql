{{ config(materialized='view') }}

-- What only the fit and the TAC can show: a jump in the fitted index, and a record that has a large effect on the TAC.

with surveys as (
    {{ typed_rows(ref('record_influence'), 'surveys', {
        'survey_id': 'varchar', 'species': 'varchar', 'coast': 'varchar', 'season': 'varchar', 'year': 'integer',
        'ratio': 'double', 'effect_t': 'double',
    }) }}
),

counts as (
    select
        'interpolated_strata' as check_name,
        'Stratum CPUEs that were interpolated between years (see cpue_strata)' as meaning,
        count(*) as observed,
        list(distinct year order by year) as years
    from {{ ref('cpue_strata') }}
    where is_interpolated
    union all
    select
        'empty_cpue_years' as check_name,
        'Years with no CPUE index (see cpue_index.empty_reason)' as meaning,
        count(distinct year) as observed,
        list(distinct year order by year) as years
    from {{ ref('cpue_index') }}
    where cpue_kg_per_min is null and not is_excluded
)

select * from {{ ref('raised_by_fit') }}
union all by name
select
    limits.check_name,
    records.* exclude (kind, year, effect_t, effect_pct, is_demo),
    if(records.kind = 'haul', 'survey_catches', null) as other_table_name,
    if(records.year is null, null, [records.year]) as years,
    records.effect_pct as observed,
    limits.lower as lower_limit,
    limits.upper as upper_limit,
    coalesce(
        format(
            'without this record, the TAC before its limits changes by {} t, or {:+.1f}%.',
            {{ signed_amount('records.effect_t') }}, records.effect_pct
        ),
        'without this record, there is no TAC.'
    ) as description
from {{ ref('tac_influence') }} as records
cross join {{ limits_of('influential_record') }} as limits
where (records.effect_pct between limits.lower and limits.upper) is not true
union all by name
select
    limits.check_name,
    surveys.* exclude (year, ratio, effect_t),
    [surveys.year] as years,
    concat_ws(' ', surveys.species, surveys.coast, surveys.season, 'survey', surveys.year) as subject,
    surveys.ratio as observed,
    limits.lower as lower_limit,
    limits.upper as upper_limit,
    concat_ws(
        ' ',
        format('the biomass is {:.2g} times the median of the other years that the TAC uses.', surveys.ratio),
        'Without this estimate, the TAC before its limits changes by '
        || {{ signed_amount('surveys.effect_t') }} || ' t.'
    ) as description
from surveys
cross join {{ limits_of('survey_off_trend') }} as limits
where surveys.ratio not between limits.lower and limits.upper
union all by name
select
    * exclude (meaning),
    'drags' as table_name,
    meaning || ': ' || observed || '.' as description
from counts
where observed > 0
union all by name
select * from {{ ref('bounds_findings') }}
