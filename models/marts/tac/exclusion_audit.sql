-- Each row of exclusions, with what it matched. public_reason lacks the codes of the vessels and companies that any
-- row names.

with exclusions as (
    select * from {{ ref('stg_exclusions') }}
),

codes as (
    select string_agg(concat_ws('|', vessel_code, company_code), '|') as pattern from exclusions
    where coalesce(vessel_code, company_code) is not null
)

select
    exclusions.*,
    coalesce(
        regexp_replace(exclusions.reason, '(^|[^0-9.])0*(' || codes.pattern || ')\b', '\1[code withheld]', 'g'),
        exclusions.reason
    ) as public_reason,
    {% for column, kind in [('drags', 'drags'), ('hauls', 'hauls'), ('index_values', 'values')] %}
        (
            select count(*) from {{ ref('excluded_' ~ kind) }} as matched
            where matched.exclusion_file = exclusions.source_file and matched.exclusion_line = exclusions.source_line
        ) as {{ column }},
    {% endfor %}
    {{ is_demo() }} as is_demo
from exclusions
cross join codes
order by exclusions.source_file, exclusions.source_line
