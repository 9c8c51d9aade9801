-- The days, screened with the boundary between the coasts drawn the other way.

{% set boundary = "(select coast_boundary from " ~ ref('fleets') ~ " where fleet = 'coast_boundary')" %}

{{ screened_days(ref('day_totals'), boundary) }}
