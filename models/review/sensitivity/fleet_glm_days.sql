with days as (
    {{ with_outliers(ref('fleet_days'), ref('fleet_thresholds'), by=['fleet']) }}
),

verdicts as (
    {{ with_verdicts('days', ref('fleet_cells'), by=['fleet']) }}
)

{{ glm_rows('verdicts', by=['fleet', 'company_code']) }}
