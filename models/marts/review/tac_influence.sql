-- How much the TAC, before its limits, changes if one record is removed. A haul or a supplied value that the TAC does
-- not use has a row too, with an effect of 0.

{% set results = {
    'hauls': {'survey_id': 'varchar', 'haul_id': 'varchar', 'effect_t': 'double'},
    'vessels': {'vessel_code': 'integer', 'effect_t': 'double'},
    'vessel_days': {'vessel_code': 'integer', 'drag_date': 'date', 'effect_t': 'double'},
    'index_values': {'species': 'varchar', 'coast': 'varchar', 'season': 'varchar', 'year': 'integer', 'effect_t': 'double'},
} %}

with
{% for result, types in results.items() %}
    effects_of_{{ result }} as (
        {{ typed_rows(ref('record_influence'), result, types) }}
    ),
{% endfor %}

records as (
    select
        'vessel_day' as kind,
        'vessel ' || days.vessel_code || ' on ' || days.drag_date as subject,
        'drags' as table_name,
        days.*,
        cast(year(days.drag_date) as integer) as year,
        min(drags.source_file) as source_file,
        arg_min(drags.source_line, (drags.source_file, drags.source_line)) as source_line
    from effects_of_vessel_days as days
    inner join {{ ref('drags_in_force') }} as drags using (vessel_code, drag_date)
    group by all
    union all by name
    select
        'vessel' as kind,
        'vessel ' || vessel_code as subject,
        'drags' as table_name,
        *
    from effects_of_vessels
    union all by name
    select
        'haul' as kind,
        'haul ' || hauls.haul_id || ' of ' || hauls.survey_id as subject,
        'survey_hauls' as table_name,
        hauls.survey_id,
        hauls.haul_id,
        hauls.coast,
        hauls.season,
        hauls.year,
        hauls.source_file,
        hauls.source_line,
        if(effects.haul_id is null, 0, effects.effect_t) as effect_t
    from {{ ref('haul_screens') }} as hauls
    left join effects_of_hauls as effects on hauls.survey_id = effects.survey_id and hauls.haul_id = effects.haul_id
    union all by name
    select
        'index_value' as kind,
        concat_ws(
            ' ', series.species, series.coast, series.season, if(series.feeds = 'cpue', 'CPUE', 'survey'), series.year
        ) as subject,
        series.table_name,
        series.species,
        series.coast,
        series.season,
        series.year,
        series.source_file,
        series.source_line,
        if(effects.year is null, 0, effects.effect_t) as effect_t
    from {{ ref('hake_series') }} as series
    left join effects_of_index_values as effects
        on
            series.species = effects.species and series.coast = effects.coast and series.year = effects.year
            and series.season is not distinct from effects.season
    where series.source_file is not null and series.value is not null
)

select
    records.*,
    100 * records.effect_t / nullif(abs(tac.unconstrained_t), 0) as effect_pct
from records
cross join {{ ref('tac_recommendation') }} as tac
where tac.unconstrained_t is not null
order by abs(effect_pct) desc nulls first, records.subject asc
