{#
    dbt's own materializations build under a temporary name, rename, drop and commit: about eight statements for
    each of some 300 nodes. Nothing reads dbt's database during a build, and DuckDB's CREATE OR REPLACE is
    atomic, so these take one.
#}

{% macro replace_relation(kind, sql, fetch_result=False) -%}
    {%- set existing = load_cached_relation(this) -%}
    {%- if existing is not none and existing.type != kind -%}
        {%- do adapter.drop_relation(existing) -%}
    {%- endif -%}
    {%- if pre_hooks -%}{{ run_hooks(pre_hooks) }}{%- do adapter.commit() -%}{%- endif -%}
    {%- call statement('main', fetch_result=fetch_result, auto_begin=False) -%}{{ sql }}{%- endcall -%}
    {%- if post_hooks -%}{{ run_hooks(post_hooks) }}{%- do adapter.commit() -%}{%- endif -%}
    {{ return({'relations': [this.incorporate(type=kind)]}) }}
{%- endmacro %}

{# The contract's columns come first, in its order, so that any other shows at the end of the description. #}
{% macro contracted_table(sql) -%}
    {%- set names = '"' ~ model.columns | join('", "') ~ '"' -%}
    create or replace table {{ this }} as select {{ names }}, * exclude ({{ names }}) from (
    {{ sql }}
    );
    describe {{ this }}
{%- endmacro %}

{% materialization table, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {%- if model.language == 'python' -%}
        {%- do adapter.execute('drop table if exists ' ~ this) -%}
        {%- call statement('main', language='python') -%}
            {{- py_write_table(False, this, compiled_code, table_options='') -}}
        {%- endcall -%}
        {{ return({'relations': [this.incorporate(type='table')]}) }}
    {%- elif not config.get('contract').enforced -%}
        {{ return(replace_relation('table', 'create or replace table ' ~ this ~ ' as\n' ~ compiled_code)) }}
    {%- endif -%}
    {%- set made = replace_relation('table', contracted_table(compiled_code), fetch_result=True) -%}
    {%- set declared = model.columns.values() | map(attribute='data_type') | map('upper') | list -%}
    {%- if load_result('main').data | map(attribute=1) | list != declared -%}
        {#- dbt's own check words the differences. -#}
        {{ get_assert_columns_equivalent(compiled_code) }}
    {%- endif -%}
    {{ return(made) }}
{% endmaterialization %}

{% materialization view, adapter='duckdb' %}
    {{ return(replace_relation('view', 'create or replace view ' ~ this ~ ' as\n' ~ compiled_code)) }}
{% endmaterialization %}

{# Types go by column name, and a column that the file lacks is an error. #}
{% materialization seed, adapter='duckdb' %}
    {%- set sql -%}
        create or replace table {{ this }} as
        from read_csv(
            '{{ adapter.get_seed_file_path(model) | replace("[", "[[]") | replace("'", "''") }}',
            header = true, delim = ',', quote = '"', escape = '"', hive_partitioning = false,
            types = {{ config.get('column_types') }}
        )
    {%- endset -%}
    {%- set rows = load_agate_table() if flags.WHICH == 'seed' else none -%}
    {%- do store_result('agate_table', response='OK', agate_table=rows) -%}
    {{ return(replace_relation('table', sql)) }}
{% endmaterialization %}
