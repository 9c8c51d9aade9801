-- Each row of exclusions, with what it matched. public_reason withholds a reason that any row about vessels has.

with exclusions as (
    select
        *,
        (coalesce(company_code, vessel_code) is not null or coalesce(landing_id, drag_id) is not null)
            as is_about_vessels
    from {{ ref('stg_exclusions') }}
)

select
    exclusions.* exclude (is_about_vessels),
    if(
        bool_or(exclusions.is_about_vessels) over (partition by exclusions.reason),
        'The reason is withheld, because it is about vessels or companies.',
        exclusions.reason
    ) as public_reason,
{% for column, kind in [('drags', 'drags'), ('hauls', 'hauls'), ('index_values', 'values')] %}
    (
        select count(*) from {{ ref('excluded_' ~ kind) }} as matched
        where matched.exclusion_file = exclusions.source_file and matched.exclusion_line = exclusions.source_line
    ) as {{ column }}{{ ',' if not loop.last }}
{% endfor %}
from exclusions
order by exclusions.source_file, exclusions.source_line
