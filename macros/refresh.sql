{# The on-run-start and on-run-end hooks. Each calls hake_omp.refresh through dbt-duckdb's plugin interface. #}

{% macro call_refresh(call) -%}
    {%- do adapter.store_relation('hake_omp', none, [], '', '', call) -%}
    {%- if call.get('message') -%}
        {%- do log('\n\n' ~ call['message'] ~ '\n', info=true) -%}
    {%- endif -%}
{%- endmacro %}

{# refresh or studies if the command builds and tests the whole of it on all the data, and otherwise partial. #}
{% macro build_purpose() -%}
    {%- set left_out = {'refresh': [], 'studies': []} -%}
    {%- for id, node in graph.nodes.items() if node.resource_type != 'operation' and id not in selected_resources -%}
        {%- do left_out['studies' if 'studies' in node.tags else 'refresh'].append(id) -%}
    {%- endfor -%}
    {%- set is_sampled = invocation_args_dict.get('empty') or invocation_args_dict.get('sample') -%}
    {%- if flags.WHICH != 'build' or is_sampled -%}
        partial
    {%- elif not left_out['refresh'] -%}
        refresh
    {%- elif invocation_args_dict.get('selector') == 'studies' -%}
        studies
    {%- else -%}
        partial
    {%- endif -%}
{%- endmacro %}

{% macro start_refresh() -%}
    {%- if execute and flags.WHICH in ['build', 'run'] -%}
        {%- set call = {
            'step': 'start',
            'project': invocation_args_dict['project_dir'],
            'vars': invocation_args_dict.get('vars') or {},
            'purpose': build_purpose(),
        } -%}
        {%- do call_refresh(call) -%}
        {%- if call.get('error') -%}
            {%- do exceptions.raise_database_error(call['error']) -%}
        {%- endif -%}
    {%- endif -%}
{%- endmacro %}

{% macro finish_refresh(results) -%}
    {%- if execute and flags.WHICH in ['build', 'run'] -%}
        {%- set call = {'step': 'finish', 'results': results, 'graph': graph} -%}
        {%- do call_refresh(call) -%}
        {#- dbt takes an exception here for a keyboard interrupt, so the hook fails by its SQL. -#}
        {%- if call.get('error') -%}
            select error('{{ call['error'] | replace("'", "''") }}')
        {%- endif -%}
    {%- endif -%}
{%- endmacro %}
