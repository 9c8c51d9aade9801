{# The on-run-start and on-run-end hooks. Each calls hake_omp.refresh through dbt-duckdb's plugin interface. #}

{% macro call_refresh(call) -%}
    {%- do adapter.store_relation('hake_omp', none, [], '', '', call) -%}
    {%- if call.get('message') -%}
        {%- do log('\n\n' ~ call['message'] ~ '\n', info=true) -%}
    {%- endif -%}
{%- endmacro %}

{# Whether a node is a study, or a test of one. #}
{% macro is_study(node) -%}
    {%- set tags = node.tags | list -%}
    {%- for parent in node.depends_on.get('nodes', []) if parent in graph.nodes -%}
        {%- do tags.extend(graph.nodes[parent].tags) -%}
    {%- endfor -%}
    {{ return('studies' in tags) }}
{%- endmacro %}

{# refresh or studies if the command builds and tests the whole of it on all the data, and otherwise partial. #}
{% macro build_purpose() -%}
    {%- set left_out = [] -%}
    {%- for id, node in graph.nodes.items() if node.resource_type in ['model', 'seed', 'test'] -%}
        {%- if id not in selected_resources -%}
            {%- do left_out.append('studies' if is_study(node) else 'refresh') -%}
        {%- endif -%}
    {%- endfor -%}
    {%- if flags.WHICH != 'build' or invocation_args_dict.get('empty') or invocation_args_dict.get('sample') -%}
        partial
    {%- elif 'refresh' not in left_out -%}
        refresh
    {%- elif 'studies' not in left_out and invocation_args_dict.get('selector') == 'studies' -%}
        studies
    {%- else -%}
        partial
    {%- endif -%}
{%- endmacro %}

{% macro start_refresh() -%}
    {%- if execute and flags.WHICH in ['build', 'run'] -%}
        {%- set tags = [] -%}
        {%- for id in selected_resources if id in graph.nodes -%}
            {%- do tags.extend(graph.nodes[id].tags) -%}
        {%- endfor -%}
        {%- set call = {
            'step': 'start',
            'with_studies': 'studies' in tags,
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
