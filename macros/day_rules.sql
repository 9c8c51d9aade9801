{#
    The rules for vessel-days. The calculation calls each once. The review calls them again with other values.
    `by` lists further columns that keep sets of days apart.
#}

{#
    Screens each row of day_totals on its own merits, and gives it the GLM's factors. `coast_boundary` is SQL for that
    setting. Under browns_bank, a day on Brown's Bank is a west coast day.
#}
{% macro screened_days(day_totals, coast_boundary) -%}
    with placed as (
        select
            days.*,
            if({{ coast_boundary }} = 'browns_bank', coalesce(bank.to_coast, divisions.coast), divisions.coast) as coast,
            days.capensis_kg + days.paradoxus_kg as hake_kg
        from {{ day_totals }} as days
        left join {{ ref('divisions') }} as divisions on days.division = divisions.division
        left join {{ ref('browns_bank') }} as bank
            on
                divisions.coast = bank.from_coast
                and {{ rounded('days.longitude') }} < bank.below_longitude
                and {{ rounded('days.depth_m') }} > bank.above_depth_m
    ),

    days as (
        select
            *,
            {{ longshore_degrees('coast', 'latitude', 'longitude') }} as longshore_degrees
        from placed
    )

    select
        days.* exclude (longshore_degrees, is_listed),
        seasons.season,
        bands.depth_band,
        areas.area,
        cast(year(days.drag_date) as integer) as year,
        {{ rounded('days.hake_kg / days.effort_min') }} as hake_kg_per_min,
        {{ rounded('days.bycatch_kg / days.effort_min') }} as bycatch_kg_per_min,
        {{ reasons({
            'no_surviving_drags': 'days.surviving_drags = 0',
            'no_division_majority': 'days.surviving_drags > 0 and days.division is null',
            'other_division': 'days.division is not null and days.coast is null',
            'company_not_listed': 'not days.is_listed',
            'not_hake_target': 'not days.is_hake_target',
            'zero_catch': 'days.hake_kg + days.bycatch_kg + days.other_kg = 0',
            'excess_effort': rounded('days.effort_min') ~ ' > limits.max_effort_min',
        }) }} as exclusion_reasons
    from days
    left join {{ ref('seasons') }} as seasons on month(days.drag_date) = seasons.month
    left join {{ ref('effort_limits') }} as limits on days.coast = limits.coast
    {{ join_depth_band_and_area('days') }}
{%- endmacro %}

{# The thresholds of the 99% rule for screened days. `quantile_source` is SQL for that setting. #}
{% macro thresholds_of(screened, quantile_source, by=[]) -%}
    {%- set key = (by + ['coast', 'year']) | join(', ') -%}
    with days as (
        select
            {{ key }},
            count(*) as days,
            list_sort(list(hake_kg_per_min)) as hake_rates,
            list_sort(list(bycatch_kg_per_min)) as bycatch_rates
        from {{ screened }}
        where len(exclusion_reasons) = 0
        group by {{ key }}
    ),

    -- Written out because quantile_cont takes only a constant quantile, and this one is a seed value.
    ranked as (
        select
            days.*,
            {{ quantile_source }} as quantile_source,
            1 + (days.days - 1) * rules.outlier_quantile as place,
            cast(floor(place) as bigint) as below,
            cast(ceil(place) as bigint) as above
        from days
        cross join {{ ref('rules_in_force') }} as rules
    )

    select
    {%- for column in by + ['coast', 'year', 'days'] %}
        ranked.{{ column }},
    {%- endfor %}
        if(ranked.quantile_source = 'published' and published.year is not null, 'published', 'computed') as source,
    {%- for catch in ['hake', 'bycatch'] %}
        published.{{ catch }}_kg_per_min as published_{{ catch }}_kg_per_min,
        {{ rounded(
            'ranked.X_rates[ranked.below] + (ranked.place - ranked.below)
            * (ranked.X_rates[ranked.above] - ranked.X_rates[ranked.below])' | replace('X', catch)
        ) }} as computed_{{ catch }}_kg_per_min,
        if(source = 'published', published_{{ catch }}_kg_per_min, computed_{{ catch }}_kg_per_min)
            as max_{{ catch }}_kg_per_min{{ ',' if not loop.last }}
    {%- endfor %}
    from ranked
    left join {{ ref('thresholds_in_force') }} as published on ranked.coast = published.coast and ranked.year = published.year
{%- endmacro %}

{# The 99% rule's reasons, for a day joined to its thresholds. A day at a threshold stays. #}
{% macro outlier_reasons(days, thresholds) -%}
    {{ reasons({
        'hake_cpue_outlier': days ~ '.hake_kg_per_min > ' ~ thresholds ~ '.max_hake_kg_per_min',
        'bycatch_cpue_outlier': days ~ '.bycatch_kg_per_min > ' ~ thresholds ~ '.max_bycatch_kg_per_min',
    }) }}
{%- endmacro %}

{# The screened days, with the 99% rule's reasons added. #}
{% macro with_outliers(screened, thresholds, by=[]) -%}
    select
        days.* exclude (exclusion_reasons),
        days.exclusion_reasons || {{ outlier_reasons('days', 'thresholds') }} as exclusion_reasons
    from {{ screened }} as days
    left join {{ thresholds }} as thresholds on {{ same('days', 'thresholds', by + ['coast', 'year']) }}
{%- endmacro %}

{# The days that are left in each year, depth band and area, and whether they are too few. #}
{% macro cells_of(days, by=[]) -%}
    select
    {%- for column in by + ['year', 'coast', 'depth_band', 'area'] %}
        days.{{ column }},
    {%- endfor %}
        count(*) as days,
        count(distinct days.vessel_code) as vessels,
        count(*) <= any_value(rules.max_sparse_cell_days) as is_sparse
    from {{ days }} as days
    cross join {{ ref('rules_in_force') }} as rules
    where len(days.exclusion_reasons) = 0
    group by all
{%- endmacro %}

{# Each day with all its reasons, the last being a sparse cell. A day with none is used. #}
{% macro with_verdicts(days, cells, by=[]) -%}
    with judged as (
        select
            days.* exclude (exclusion_reasons),
            if(cells.is_sparse, list_append(days.exclusion_reasons, 'sparse_cell'), days.exclusion_reasons)
                as exclusion_reasons
        from {{ days }} as days
        left join {{ cells }} as cells on {{ same('days', 'cells', by + ['year', 'depth_band', 'area']) }}
    )

    select
        *,
        len(exclusion_reasons) = 0 as is_used
    from judged
{%- endmacro %}

{# What the GLM is fitted to: the used days, with catches as rates. #}
{% macro glm_rows(days, by=[]) -%}
    select
    {%- for column in by + ['year', 'coast', 'depth_band', 'area', 'season', 'vessel_code', 'drag_date'] %}
        {{ column }},
    {%- endfor %}
        effort_min,
    {%- for species in ['paradoxus', 'capensis', 'snoek', 'horse_mackerel'] %}
        {{ species }}_kg / effort_min as {{ species }}_kg_per_min{{ ',' if not loop.last }}
    {%- endfor %}
    from {{ days }}
    where is_used
{%- endmacro %}

{# The condition that two tables agree in these columns. #}
{% macro same(one, other, columns) -%}
    {% for column in columns %}{{ one }}.{{ column }} = {{ other }}.{{ column }}{{ ' and ' if not loop.last }}{% endfor %}
{%- endmacro %}
