{# The names whose conditions hold, as a list in the order given. A null condition does not hold. #}
{% macro reasons(conditions) -%}
    case
        when {% for condition in conditions.values() %}({{ condition }}){{ ' or ' if not loop.last }}{% endfor %}
            then list_filter([
    {%- for name, condition in conditions.items() %}
                case when {{ condition }} then '{{ name }}' end{{ ',' if not loop.last }}
    {%- endfor %}
            ], lambda reason: reason is not null)
        else cast([] as varchar[])
    end
{%- endmacro %}
