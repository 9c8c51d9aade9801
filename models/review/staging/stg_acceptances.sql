{{ config(group='calculation', access='protected') }}

-- depends_on: {{ source('inputs', 'column_map') }}, {{ source('inputs', 'code_map') }}
-- A name can end with the value that was accepted, as in impossible_catch:drag_17:2009=312968.

{% set value_at_end = "'=(-?[0-9.]+(e[+-]?[0-9]+)?)$'" %}

with given as (
    select
        trim(finding, '[] ') as name,
        false as is_setting,
        reason,
        accepted_by,
        source_file,
        source_line
    from {{ source('inputs', 'accepted_findings') }}
    where not is_rejected
    union all by name
    select distinct
        unnest(accepted_checks) as name,
        true as is_setting
    from {{ source('refresh', 'settings') }}
)

select
    *,
    regexp_replace(name, {{ value_at_end }}, '') as name_without_value,
    try_cast(regexp_extract(name, {{ value_at_end }}, 1) as double) as accepted_value
from given
