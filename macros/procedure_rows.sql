{# A seed's rows for the procedure in force, or those that the user's procedure file puts in their place. #}
{% macro rows_in_force(seed, own) -%}
    select seeded.*
    from {{ ref(seed) }} as seeded
    semi join {{ ref('run_settings') }} as settings on seeded.logbook_version = settings.logbook_version
    where not {{ is_supplied('own_' ~ seed) }}
    union all by name
    select own.* exclude (source_file, source_line, is_rejected) replace (settings.logbook_version as logbook_version)
    from {{ own }} as own
    cross join {{ ref('run_settings') }} as settings
{%- endmacro %}

{# A seed, or the input table of the same name if the user supplied one with rows. #}
{% macro seed_or_own(seed, own) -%}
    select
        *,
        row_number() over () as position
    from {{ ref(seed) }}
    where not exists (select 1 from {{ own }})
    union all by name
    select
        * exclude (source_file, source_line, is_rejected),
        source_line as position
    from {{ own }}
{%- endmacro %}

{# Whether the user supplied a file for this input table, even one with no rows. #}
{% macro is_supplied(table_name) -%}
    exists (select 1 from {{ source('refresh', 'input_files') }} as files where files.table_name = '{{ table_name }}')
{%- endmacro %}
