-- Each drag with each row of exclusions that matches it. A row is looked up by the first of these cells that it fills,
-- so that thousands of rows stay quick.

{% set drag = {
    'drag_id': 'drags.drag_id',
    'landing_id': 'drags.landing_id',
    'vessel_code': 'drags.vessel_code',
    'company_code': 'drags.company_code',
    'year': 'year(drags.drag_date)',
} %}
{% for key, value in drag.items() %}
    select
        drags.drag_id,
        drags.landing_id,
        exclusions.source_file as exclusion_file,
        exclusions.source_line as exclusion_line
    from {{ ref('stg_drags') }} as drags
    inner join {{ ref('stg_exclusions') }} as exclusions on exclusions.{{ key }} = {{ value }}
    where
        {{ is_named_by_exclusion(drag) }}
        {% for earlier in (drag | list)[:loop.index0] %}
            and exclusions.{{ earlier }} is null
        {% endfor %}
    {{ 'union all' if not loop.last }}
{% endfor %}
