-- Each printed cell is one random draw, so it is judged against the spread of single draws, and of rounding
-- (a uniform error of up to r has variance r² ÷ 3).

{% set printed = ['thesis_table', 'printed_value', 'sds_apart', 'origin'] %}

select
    printed.thesis_table,
    simulated.*,
    printed.printed_value,
    abs(printed.printed_value - simulated.simulated_mean)
    / sqrt(power(simulated.simulated_sd, 2) + power(printed.rounding, 2) / 3) as sds_apart,
    'simulation of section 8.4, with no fishery data' as origin
from {{ python_result(ref('study_results'), 'simple', added=printed) }} as simulated
left join {{ ref('thesis_simulation_tables') }} as printed using (true_trend, true_rho, assumed_rho, statistic)
order by simulated.true_trend, simulated.statistic, simulated.assumed_rho, simulated.true_rho
