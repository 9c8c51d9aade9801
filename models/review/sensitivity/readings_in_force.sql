with chosen as (
    select run.* replace (in_force.schedule_year as schedule_year)
    from {{ ref('run_settings') }} as run
    cross join {{ ref('procedure_in_force') }} as in_force
),

settings as (
    select
        reading,
        in_force
    from chosen unpivot (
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
