{{ config(materialized='view') }}

-- Each day with all its reasons, the last being a sparse cell. A day with none is used.

{{ with_verdicts(ref('day_outliers'), ref('day_cells')) }}
