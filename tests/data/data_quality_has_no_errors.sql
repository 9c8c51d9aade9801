{{ config(group='review') }}

with found as (
    {{ judged(ref('raised_by_fit')) }}
)

{{ open_errors('found') }}
