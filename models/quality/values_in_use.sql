-- The index values that the result rests on: those of the TAC or, if no TAC is asked for, all. None is excluded.

{% set key = 'source, species, coast, season, year' %}

(
    select {{ key }} from {{ ref('years_in_use') }}
    union
    select {{ key }} from {{ ref('index_values') }}
    where not {{ setting('is_tac_wanted') }}
)
except
select {{ key }} from {{ ref('excluded_values') }}
