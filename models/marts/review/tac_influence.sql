-- A haul or a supplied value that the TAC does not use is worth nothing, and has a row that says so.

with effects as (
    select unnest(json_transform_strict(record, '{"kind": "varchar", "subject": "varchar", "effect_t": "double"}'))
    from {{ ref('record_influence') }}
    where result = 'effects'
),

logged as (
    select
        kinds.kind,
        kinds.subject,
        'drags' as table_name,
        min(drags.source_file) as source_file,
        arg_min(drags.source_line, (drags.source_file, drags.source_line)) as source_line
    from (
        select
            *,
            cast(regexp_extract(subject, '^vessel (\d+)', 1) as integer) as vessel_code,
            try_cast(regexp_extract(subject, ' on (.*)', 1) as date) as drag_date
        from effects
        where kind = 'vessel_day'
    ) as kinds
    inner join {{ ref('stg_drags') }} as drags using (vessel_code, drag_date)
    group by all
    union all by name
    select
        kind,
        subject,
        'drags' as table_name
    from effects
    where kind = 'vessel'
),

records as (
    select * from logged
    union all by name
    select
        'haul' as kind,
        'haul ' || haul_id || ' of ' || survey_id as subject,
        'survey_hauls' as table_name,
        source_file,
        source_line
    from {{ ref('haul_screens') }}
    union all by name
    select
        'index_value' as kind,
        concat_ws(' ', species, coast, season, if(feeds = 'cpue', 'CPUE', 'survey'), year) as subject,
        table_name,
        source_file,
        source_line
    from {{ ref('hake_series') }}
    where source_file is not null and value is not null
)

select
    records.*,
    if(effects.kind is null, 0, effects.effect_t) as effect_t,
    100 * if(effects.kind is null, 0, effects.effect_t) / nullif(abs(tac.unconstrained_t), 0) as effect_pct,
    tac.is_demo
from records
cross join {{ ref('tac_recommendation') }} as tac
left join effects on records.kind = effects.kind and records.subject = effects.subject
where tac.unconstrained_t is not null
order by abs(effect_pct) desc nulls first, records.subject asc
