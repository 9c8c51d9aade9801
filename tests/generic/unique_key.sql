{% test unique_key(model, columns) %}
    select
        {{ columns | join(', ') }},
        count(*) as times_present
    from {{ model }}
    group by all
    having count(*) > 1
{% endtest %}
