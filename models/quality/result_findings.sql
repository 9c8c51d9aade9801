-- What only the fit and the TAC can show: a jump in the fitted index, and a record that the TAC hangs on.

{% set counts = {
    'interpolated_strata': [
        "select 1 from " ~ ref('cpue_strata') ~ " where is_interpolated",
        'Stratum CPUEs interpolated between years (see cpue_strata)',
        'true',
    ],
    'empty_cpue_years': [
        "select distinct year from " ~ ref('cpue_index') ~ " where cpue_kg_per_min is null",
        'Years with an empty CPUE index (see cpue_index.empty_reason)',
        'true',
    ],
} %}

with series as (
    select
        'cpue' as feeds,
        'drags' as table_name,
        'cpue_kg_per_min' as column_name,
        species,
        coast,
        year,
        cpue_kg_per_min as value,
        true as is_checked
    from {{ ref('cpue_index') }}
    where origin = 'glm'
    union all by name
    select
        *,
        false as is_checked
    from {{ ref('hake_series') }}
),

stepped as (
    {{ series_steps('series') }}
),

found as (
    {{ no_findings() }}
    union all by name
    select * from stepped
    union all by name
    select
        limits.check_name,
        worth.subject,
        worth.table_name,
        worth.source_file,
        worth.source_line,
        worth.effect_pct as observed,
        limits.lower as lower_limit,
        limits.upper as upper_limit,
        coalesce(
            format(
                'without it, the TAC before its limits changes by {:+.0f} t, or {:+.1f}%.',
                worth.effect_t,
                worth.effect_pct
            ),
            'without it there is no TAC.'
        ) as note
    from {{ ref('tac_influence') }} as worth
    cross join {{ limits_of('influential_record') }} as limits
    where (worth.effect_pct between limits.lower and limits.upper) is not true
    union all by name
    select
        limits.check_name,
        surveys.subject,
        surveys.ratio as observed,
        format(
            'biomass_t is {:.2g} times the median of the other years in use. '
            || 'Without this survey, the TAC changes by {:+.0f} t.',
            surveys.ratio, surveys.effect_t
        ) as note
    from (
        select unnest(json_transform_strict(record, '{"subject": "varchar", "ratio": "double", "effect_t": "double"}'))
        from {{ ref('record_influence') }}
        where result = 'surveys'
    ) as surveys
    cross join {{ limits_of('survey_off_trend') }} as limits
    where surveys.ratio not between limits.lower and limits.upper
),

checks as (
    {{ judged('found') }}
)

select * from checks
union all by name
{{ counted_notices(counts) }}
