{{ config(materialized='view') }}

-- What each coast's three models are fitted to. A day whose hake has no recorded size says nothing about any
-- size, so it is left out of the size models, where it would pass for a zero catch.

{% for size, catch in {'all': 'hake_kg', 'small': 'small_kg', 'medium_large': 'medium_large_kg'}.items() %}
    select
        coast || '_{{ size }}' as dataset,
        year,
        season,
        depth_band,
        area,
        vessel_code,
        power_factor,
        bycatch_kg_per_min,
        effort_min as effort,
        {{ catch }} as catch_kg,
        {{ catch }} / effort_min as cpue
    from {{ ref('thesis_day_verdicts') }}
    where len(exclusion_reasons) = 0 {{ 'and has_sizes' if size != 'all' }}
    {{ 'union all' if not loop.last }}
{% endfor %}
