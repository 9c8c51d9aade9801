with used as (
    select
        'hake_' || coast as study,
        count(distinct vessel_code || ' ' || drag_date) as used_rows
    from {{ ref('hake_study_audit') }}
    where is_used
    group by coast
    {% for scale in ['zone', 'grid'] %}
        union all
        select
            'south_lobster_{{ scale }}' as study,
            count(*) filter (where len({{ scale }}_exclusion_reasons) = 0) as used_rows
        from {{ ref('south_lobster_audit') }}
    {% endfor %}
    union all
    select
        'west_lobster' as study,
        count(*) filter (where is_used) as used_rows
    from {{ ref('west_lobster_audit') }}
)

select
    used.*,
    fits.observations
from used
inner join {{ ref('study_fits') }} as fits on used.study = fits.study and fits.variant = 'base'
where used.used_rows != fits.observations
