{{ config(materialized='table') }}

-- Drags, hauls and catches that repeat others in all but one label.

with drags as not materialized (
    select * from {{ ref('drags_in_force') }}
    where hake_kg > 0
),

catches as (
    select * from {{ ref('stg_survey_catches') }}
    anti join {{ ref('excluded_hauls') }} using (survey_id, haul_id)
    where catch_kg > 0
),

surveys as (
    select distinct
        survey_id,
        year,
        coast,
        season,
        year || ' ' || survey_id as part
    from {{ ref('stg_survey_hauls') }}
),

-- A pair's partners may each log their own position, so only the date, the effort and the catch are compared.
compared_drags as not materialized (
    {% for check_name, label, content in [
        ('repeated_by_vessel', 'vessel_code', 'drag_date, effort_min'),
        ('copied_year', 'epoch(drag_date)', 'vessel_code, effort_min, depth_m, latitude, longitude'),
    ] %}
        select
            '{{ check_name }}' as check_name,
            cast(year(drag_date) as integer) as part,
            cast({{ label }} as bigint) as label,
            hash({{ content }}) as content,
            hake_kg as control,
            source_file,
            source_line
        from drags
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

compared_hauls as (
    select
        'repeated_hauls' as check_name,
        surveys.part,
        surveys.part || ' ' || hauls.haul_id as label,
        hash(hauls.stratum, hauls.depth_m, hauls.swept_area_nm2, hauls.latitude, hauls.longitude) as content,
        hauls.source_file,
        hauls.source_line,
        hash(sum(hash(catches.species, catches.catch_kg))) as control
    from {{ ref('haul_screens') }} as hauls
    inner join surveys using (survey_id)
    inner join catches using (survey_id, haul_id)
    group by all
    {% for check_name, label, content in [
        ('repeated_by_category', "concat_ws(' ', category, sample_id)", 'species'),
        ('repeated_by_species', 'species', 'category, sample_id'),
    ] %}
        union all by name
        select
            '{{ check_name }}' as check_name,
            surveys.part,
            {{ label }} as label,
            hash(catches.survey_id, catches.haul_id, {{ content }}) as content,
            hash(catches.catch_kg) as control,
            catches.source_file,
            catches.source_line
        from catches
        inner join surveys using (survey_id)
    {% endfor %}
),

of_drags as (
    {{ repeats_beyond_chance('compared_drags') }}
),

of_hauls as (
    {{ repeats_beyond_chance('compared_hauls') }}
),

-- Repeats change nothing if they are excluded anyway, or are of a species that the result does not use.
used_drags as (
    select
        repeated.check_name,
        repeated.part
    from ({{ repeated_rows('of_drags') }}) as repeated
    semi join {{ ref('drag_audit') }} as drags
        on repeated.source_file = drags.source_file and repeated.source_line = drags.source_line and drags.is_used
),

used_catches as (
    select
        repeated.check_name,
        repeated.part
    from ({{ repeated_rows('of_hauls') }}) as repeated
    inner join catches using (source_file, source_line)
    inner join surveys using (survey_id)
    semi join {{ ref('values_in_use') }} using (species, coast, season, year)
),

found as (
    select
        check_name,
        'drags' as subject,
        'cpue' as feeds,
        part as year,
        (check_name, part) not in (select (used.check_name, used.part) from used_drags as used) as has_no_effect,
        if(check_name = 'repeated_by_vessel', list_transform(labels, lambda one: {{ exclusion(
            "'If all its drags of that year are repeats'", 'Repeats', {'vessel_code': 'one', 'year': 'part'}
        ) }}), []) as remedies,
        repeats,
        repeats as observed,
        if(check_name = 'repeated_by_vessel', cast(labels as integer[]), null) as vessel_codes,
        source_file,
        source_line,
        original.source_file || ', line ' || original.source_line as twin
    from of_drags
    where share > share_limit
    union all by name
    select
        of_hauls.check_name,
        'survey ' || surveys.survey_id as subject,
        'survey' as feeds,
        surveys.* exclude (part),
        of_hauls.repeats,
        of_hauls.share as observed,
        of_hauls.share <= of_hauls.share_limit as could_be_real,
        of_hauls.check_name != 'repeated_hauls'
        and (of_hauls.check_name, part) not in (select (used.check_name, used.part) from used_catches as used)
            as has_no_effect,
        of_hauls.source_file,
        of_hauls.source_line,
        of_hauls.original.source_file || ', line ' || of_hauls.original.source_line as twin
    from of_hauls
    inner join surveys using (part)
    where of_hauls.share > of_hauls.share_limit or of_hauls.check_name = 'repeated_hauls'
)

select
    found.* exclude (repeats, twin, subject),
    coalesce({{ vessel_names('found.vessel_codes') }}, found.subject) as subject,
    found.repeats as records,
    format(
        '{} rows repeat others, except for {}. This one repeats {}.', found.repeats, checks.column_name, found.twin
    ) as description
from found
inner join {{ ref('quality_checks') }} as checks using (check_name)
