{# SQL for one setting of this build. #}
{% macro setting(name) -%}
    (select run_settings.{{ name }} from {{ ref('run_settings') }} as run_settings)
{%- endmacro %}

{#
    The post-hook of the published models. It adds the column is_demo: whether the build runs on simulated data.
    A table that is not made from the inputs, or that selects the column itself, has `add_is_demo: false` in its meta.
    The settings are loaded before any model runs, so the hook adds no edge to the graph.
#}
{% macro add_is_demo() -%}
    {%- if execute and model.config.meta.get('add_is_demo', true) -%}
        alter table {{ this }} add column is_demo boolean;
        update {{ this }} set is_demo = (select is_demo from {{ source('refresh', 'settings') }})
    {%- endif -%}
{%- endmacro %}

{#
    The rows of JSON of one table that a Python model returned. A table can be absent, as when there is no TAC.
    So its name is checked against the list in that model's YAML, under meta.results.
#}
{% macro result_rows(python_model, result) -%}
    {%- if execute -%}
        {%- set known = graph.nodes['model.hake_omp.' ~ python_model.identifier].config.meta.get('results', []) -%}
        {%- if result not in known -%}
            {%- do exceptions.raise_compiler_error(
                python_model.identifier ~ ' returns no table called ' ~ result ~ '. Its meta.results lists: '
                ~ known | join(', ') ~ '.'
            ) -%}
        {%- endif -%}
    {%- endif -%}
    (select * from {{ python_model }} where result = '{{ result }}')
{%- endmacro %}

{# The rows of one table that a Python model returned, with these columns and types. #}
{% macro typed_rows(python_model, result, types) -%}
    select unnest(json_transform_strict(record, '{{ types | tojson }}'))
    from {{ result_rows(python_model, result) }}
    order by position
{%- endmacro %}

{#
    One of the tables that a Python model returned (see hake_omp.lib.dbt_files.bundle), with the columns and types that
    the calling model declares in its YAML. `added` names those that its SQL adds; any other that
    Python did not return is an error.
#}
{% macro python_result(python_model, result, added=[]) -%}
    {%- set types = {} -%}
    {%- for column in model.columns.values() if column.name not in added -%}
        {%- do types.update({column.name: column.data_type}) -%}
    {%- endfor -%}
    ({{ typed_rows(python_model, result, types) }})
{%- endmacro %}

{# Whether two sums differ by more than their last digits. A null or NaN differs from everything. #}
{% macro differs(found, expected) -%}
    (abs({{ found }} - {{ expected }}) <= 1e-9 * greatest(1, abs({{ expected }})) and isfinite({{ found }})) is not true
{%- endmacro %}

{# Whether two numbers differ by more than rounding, or only one of them is blank. #}
{% macro differs_or_blank(found, expected) -%}
    (coalesce({{ found }}, {{ expected }}) is not null and {{ differs(found, '(' ~ expected ~ ')') }})
{%- endmacro %}

{# Other TACs beside the procedure's own. A change above 3% is substantial (Rademeyer et al. 2010, Appendix D). #}
{% macro compared_with_tac(python_model, result) -%}
    {%- set added = ['change_pct', 'unconstrained_change_pct', 'is_substantial', 'is_substantial_before_limits'] -%}
    select
        others.*,
        100 * (others.tac_t / own.tac_t - 1) as change_pct,
        100 * (others.unconstrained_t - own.unconstrained_t) / nullif(abs(own.unconstrained_t), 0)
            as unconstrained_change_pct,
        abs({{ rounded('100 * (others.tac_t / own.tac_t - 1)') }})
        > rules.substantial_pct as is_substantial,
        abs(unconstrained_change_pct) > rules.substantial_pct as is_substantial_before_limits
    from {{ python_result(python_model, result, added) }} as others
    cross join {{ ref('tac_recommendation') }} as own
    cross join {{ ref('review_rules') }} as rules
{%- endmacro %}

{# The status of a check of exceptional circumstances. It cannot pass without a value and bounds. #}
{% macro status_within(observed, lower, upper) -%}
    case
        when {{ observed }} is null or {{ lower }} is null then 'not assessed'
        when {{ rounded(observed) }} between {{ lower }} and {{ upper }} then 'passed'
        else 'raised'
    end
{%- endmacro %}

{# Each published result, beside what this code makes of the published data. #}
{% macro beside_published(replayed, published) -%}
    select
        published.name,
        published.published_value,
        replayed.computed_value,
        published.tolerance,
        published.is_printed,
        published.source
    from {{ published }} as published
    left join {{ replayed }} as replayed on published.name = replayed.name
    order by published.name
{%- endmacro %}
