{#
    Tables and views are built in place. dbt's own way builds each under another name and then swaps it in, to protect
    readers. Nobody reads dbt's database during a build, and the swaps take seconds.
#}

{% materialization table, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {% do before_building() %}
    {% call statement('main', language=model.language) -%}
        {{ create_table_as(false, this, compiled_code, model.language) }}
    {%- endcall %}
    {{ return(after_building('table')) }}
{% endmaterialization %}

{% materialization view, adapter='duckdb' %}
    {% do before_building() %}
    {% call statement('main') %}{{ create_view_as(this, compiled_code) }}{% endcall %}
    {{ return(after_building('view')) }}
{% endmaterialization %}

{% macro before_building() %}
    {% do drop_relation_if_exists(load_cached_relation(this)) %}
    {% do run_hooks(pre_hooks) %}
{% endmacro %}

{% macro after_building(type) %}
    {% do run_hooks(post_hooks) %}
    {% do persist_docs(this.incorporate(type=type), model) %}
    {% do adapter.commit() %}
    {{ return({'relations': [this.incorporate(type=type)]}) }}
{% endmacro %}
