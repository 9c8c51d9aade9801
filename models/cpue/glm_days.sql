{{ config(materialized='view') }}

-- What the GLM is fitted to: the used days, with catches as rates.

{{ glm_rows(ref('day_verdicts')) }}
