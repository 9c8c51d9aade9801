with settings as (
    select
        reading,
        in_force
    from {{ ref('run_settings') }} unpivot (
        in_force for reading in (coast_boundary, schedule_year, quantile_source, empty_stratum, single_haul_variance)
    )
)

select
    readings.reading,
    settings.in_force,
    if(settings.in_force = readings.one_way, readings.other_way, readings.one_way) as alternative,
    readings.doubt
from {{ ref('readings') }} as readings
inner join settings on readings.reading = settings.reading
