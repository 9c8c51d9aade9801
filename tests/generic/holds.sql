{# Fails on each row where the condition is false or null. `show` picks the columns for the message. #}
{% test holds(model, condition, show=['*']) %}
    select {{ show | join(', ') }}
    from {{ model }}
    where ({{ condition }}) is not true
{% endtest %}
