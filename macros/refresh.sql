{# The on-run-start and on-run-end hooks. Each calls a SQL function that the plugin hake_omp.refresh.plugin adds. #}

{% macro call_refresh(step, call) -%}
    {%- set threads = run_query(
        "select current_setting('threads') from duckdb_functions() where function_name = 'hake_omp_hook'"
    ) -%}
    {%- if not threads -%}
        {{ return({'error': 'This profile does not load the plugin hake_omp.refresh.plugin. '
            ~ "Copy the plugins entry from the project's profiles.yml."}) }}
    {%- endif -%}
    {%- set sql = "select hake_omp_hook('" ~ step ~ "', '" ~ tojson(call) | replace("'", "''") ~ "')" -%}
    {#- While the function runs, the thread that called it only waits. Its own queries would be a core short. -#}
    {%- do run_query('set threads = ' ~ (threads[0][0] + 1)) -%}
    {%- set answer = fromjson(run_query(sql)[0][0]) -%}
    {%- do run_query('set threads = ' ~ threads[0][0]) -%}
    {%- if answer.get('message') -%}
        {%- do log('\n\n' ~ answer['message'] ~ '\n', info=true) -%}
    {%- endif -%}
    {{ return(answer) }}
{%- endmacro %}

{% macro start_refresh() -%}
    {%- if execute and flags.WHICH in ['build', 'run', 'test'] -%}
        {%- set answer = call_refresh('start', {
            'command': flags.WHICH,
            'selector': invocation_args_dict.get('selector'),
            'is_sampled': true if invocation_args_dict.get('empty') or invocation_args_dict.get('sample') else false,
            'project': invocation_args_dict['project_dir'],
            'vars': toyaml(invocation_args_dict.get('vars') or {}),
            'selected': selected_resources | list,
            'nodes': graph.nodes,
        }) -%}
        {%- if answer.get('error') -%}
            {%- do exceptions.raise_database_error(answer['error']) -%}
        {%- endif -%}
    {%- endif -%}
{%- endmacro %}

{% macro finish_refresh(results) -%}
    {%- if execute and flags.WHICH in ['build', 'run'] -%}
        {%- set outcomes = [] -%}
        {%- for result in results -%}
            {%- do outcomes.append({
                'unique_id': result.node.unique_id,
                'name': result.node.name,
                'status': result.status | string,
                'message': result.message | string,
                'failures': result.failures,
                'sql': result.node.compiled_code
                    if result.status == 'fail' and result.node.resource_type == 'test' else none,
                'description': result.node.description,
            }) -%}
        {%- endfor -%}
        {%- set answer = call_refresh('finish', outcomes) -%}
        {#- dbt takes an exception here for a keyboard interrupt, so the hook fails by its SQL. -#}
        {%- if answer.get('error') -%}
            select error('{{ answer['error'] | replace("'", "''") }}')
        {%- endif -%}
    {%- endif -%}
{%- endmacro %}
