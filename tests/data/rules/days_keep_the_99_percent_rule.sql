{% set catches = ['hake', 'bycatch'] %}

with ranked as (
    select
        days.coast,
        days.year,
        {% for catch in catches %}
            days.{{ catch }}_kg_per_min,
            row_number() over (partition by days.coast, days.year order by days.{{ catch }}_kg_per_min)
                as {{ catch }}_rank,
        {% endfor %}
        1 + (count(*) over (partition by days.coast, days.year) - 1) * rules.outlier_quantile as place
    from {{ ref('day_screens') }} as days
    cross join {{ ref('rules_in_force') }} as rules
    where len(days.exclusion_reasons) = 0
),

-- The quantile is a weighted mean of the two days whose ranks are next to its place.
quantiles as (
    select
        {% for catch in catches %}
            sum({{ catch }}_kg_per_min * greatest(0, 1 - abs({{ catch }}_rank - place))) as {{ catch }}_kg_per_min,
        {% endfor %}
        coast,
        year
    from ranked
    group by coast, year
),

thresholds as (
    select
        quantiles.coast,
        quantiles.year,
        null as vessel_code,
        null as drag_date,
        case
            {% for catch in catches %}
                when {{ differs(
                'applied.max_X_kg_per_min' | replace('X', catch),
                'coalesce(published.X_kg_per_min, quantiles.X_kg_per_min)' | replace('X', catch)
            ) }}
                    then 'The {{ catch }} threshold is not the published one or, where none applies, the quantile.'
            {% endfor %}
        end as fault
    from quantiles
    cross join {{ ref('run_settings') }} as settings
    left join {{ ref('outlier_thresholds') }} as applied
        on quantiles.coast = applied.coast and quantiles.year = applied.year
    left join {{ ref('thresholds_in_force') }} as published
        on
            quantiles.coast = published.coast and quantiles.year = published.year
            and settings.quantile_source = 'published'
),

days as (
    select
        days.coast,
        days.year,
        days.vessel_code,
        days.drag_date,
        case
            {% for catch in catches %}
                when {{ differs_or_blank('days.' ~ catch ~ '_kg_per_min', 'days.' ~ catch ~ '_kg / days.effort_min') }}
                    then 'Its {{ catch }} CPUE is not its catch divided by its effort.'
            {% endfor %}
            {{ wrong_reasons('days.exclusion_reasons', {
                'hake_cpue_outlier': 'days.hake_kg_per_min > applied.max_hake_kg_per_min',
                'bycatch_cpue_outlier': 'days.bycatch_kg_per_min > applied.max_bycatch_kg_per_min',
            }) }}
        end as fault
    from {{ ref('day_outliers') }} as days
    left join {{ ref('outlier_thresholds') }} as applied on days.coast = applied.coast and days.year = applied.year
)

select * from days
where fault is not null
union all
select * from thresholds
where fault is not null
