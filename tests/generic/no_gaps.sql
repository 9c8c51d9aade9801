{# Bands must cover every value once: open at both ends, and each starting where the last one stops. #}
{% test no_gaps(model, within, lower, upper) %}
    select *
    from {{ model }}
    window bands as (partition by {{ (within or ['true']) | join(', ') }} order by {{ lower }} nulls first)
    qualify
        {{ lower }} is distinct from lag({{ upper }}) over bands
        or ({{ upper }} is null) != (lead(1) over bands is null)
        or {{ lower }} >= {{ upper }}
{% endtest %}
