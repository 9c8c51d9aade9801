{# The hook that starts a build. It has the plugin hake_omp.refresh.plugin check the settings and load the inputs. #}
{% macro start_refresh() -%}
    {%- if execute and flags.WHICH in ['build', 'run', 'test'] -%}
        {%- do require_plugin() -%}
        {%- set answer = call_plugin('hake_omp_start', {
            'command': flags.WHICH,
            'selector': invocation_args_dict.get('selector'),
            'is_empty': true if invocation_args_dict.get('empty') else false,
            'is_sampled': true if invocation_args_dict.get('sample') else false,
            'project_dir': invocation_args_dict['project_dir'],
            'vars': toyaml(invocation_args_dict.get('vars') or {}),
            'selected': selected_resources | list,
            'nodes': nodes_of_graph(),
        }) -%}
        {%- if answer.get('error') -%}
            {%- do exceptions.raise_database_error(answer['error']) -%}
        {%- endif -%}
    {%- endif -%}
{%- endmacro %}

{# The hook that ends a build. It has the plugin publish the results, or say why it cannot. #}
{% macro finish_refresh(results) -%}
    {%- if execute and flags.WHICH in ['build', 'run'] -%}
        {%- do hold_interrupts() -%}
        {%- set answer = call_plugin('hake_omp_finish', outcomes_of(results)) -%}
        {#- dbt takes an exception here for a keyboard interrupt, so the hook fails by its SQL. -#}
        {%- if answer.get('error') -%}
            select error('{{ answer['error'] | replace("'", "''") }}')
        {%- endif -%}
    {%- endif -%}
{%- endmacro %}

{# Stops if the profile does not load the plugin. #}
{% macro require_plugin() -%}
    {%- if not run_query("select 1 from duckdb_functions() where function_name = 'hake_omp_start'") -%}
        {%- do exceptions.raise_database_error(
            'This profile does not load the plugin hake_omp.refresh.plugin. '
            ~ "Copy the plugins entry from the project's profiles.yml."
        ) -%}
    {%- endif -%}
{%- endmacro %}

{# Calls a function with JSON, logs its message, and returns its answer. #}
{% macro call_plugin(function_name, arguments) -%}
    {%- set sql = 'select ' ~ function_name ~ "('" ~ tojson(arguments) | replace("'", "''") ~ "')" -%}
    {#- The function occupies one of DuckDB's threads, so its own queries get one more. -#}
    {%- set answer = fromjson(with_threads(duckdb_threads() + 1, sql)[0][0]) -%}
    {%- if answer.get('message') -%}
        {%- do log('\n\n' ~ answer['message'] ~ '\n', info=true) -%}
    {%- endif -%}
    {{ return(answer) }}
{%- endmacro %}

{# Only Python's main thread can take charge of Ctrl-C. With one thread, DuckDB calls the function there. #}
{% macro hold_interrupts() -%}
    {%- do with_threads(1, 'select hake_omp_hold_interrupts()') -%}
{%- endmacro %}

{# The number of threads that DuckDB uses. #}
{% macro duckdb_threads() -%}
    {{ return(run_query("select current_setting('threads')")[0][0] | int) }}
{%- endmacro %}

{# The rows of a query that is run with this number of threads. #}
{% macro with_threads(threads, sql) -%}
    {%- set usual = duckdb_threads() -%}
    {%- do run_query('set threads = ' ~ threads) -%}
    {%- set rows = run_query(sql) -%}
    {%- do run_query('set threads = ' ~ usual) -%}
    {{ return(rows) }}
{%- endmacro %}

{# dbt's graph as plain values, with the fields of hake_omp.refresh.selection.Node. #}
{% macro nodes_of_graph() -%}
    {%- set nodes = {} -%}
    {%- for unique_id, node in graph.nodes.items() -%}
        {%- set is_published = node.resource_type == 'seed' or node.config.get('contract', {}).get('enforced') -%}
        {%- do nodes.update({unique_id: {
            'name': node.name,
            'resource_type': node.resource_type,
            'tags': node.tags | list,
            'parents': node.depends_on.get('nodes', []) | list,
            'materialized': node.config.materialized,
            'schema': node.schema,
            'table': published_table(node) if is_published else none,
        }}) -%}
    {%- endfor -%}
    {{ return(nodes) }}
{%- endmacro %}

{# A seed or a model with a contract, with the fields of hake_omp.runs.build.run.Table. #}
{% macro published_table(node) -%}
    {%- set comments = {} -%}
    {%- for name, column in node.columns.items() -%}
        {%- do comments.update({name: column.description}) -%}
    {%- endfor -%}
    {%- if node.resource_type == 'model' and node.config.meta.get('add_is_demo', true) -%}
        {%- do comments.update({'is_demo': graph.nodes['model.hake_omp.run_info'].columns.is_demo.description}) -%}
    {%- endif -%}
    {{ return({
        'relation': node.relation_name,
        'is_parameter': node.resource_type == 'seed',
        'is_exported': node.config.meta.get('exported', true),
        'description': node.description,
        'comments': comments,
    }) }}
{%- endmacro %}

{# dbt's results as plain values, with the fields of hake_omp.refresh.failures.Outcome. #}
{% macro outcomes_of(results) -%}
    {%- set outcomes = [] -%}
    {%- for result in results -%}
        {%- set is_failed_test = result.status == 'fail' and result.node.resource_type == 'test' -%}
        {%- do outcomes.append({
            'unique_id': result.node.unique_id,
            'name': result.node.name,
            'status': result.status | string,
            'message': result.message | string,
            'failures': result.failures,
            'sql': result.node.compiled_code if is_failed_test else none,
            'description': result.node.description,
        }) -%}
    {%- endfor -%}
    {{ return(outcomes) }}
{%- endmacro %}
