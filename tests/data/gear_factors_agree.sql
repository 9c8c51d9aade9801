select
    format(
        '{}, line {}: the factor of {} gear for {} is {}, not {}.',
        own.source_file, own.source_line, own.gear, own.species, built_in.factor, own.factor
    ) as problem
from {{ ref('stg_gear_calibration') }} as own
inner join {{ ref('gear_factors_in_force') }} as built_in on own.gear = built_in.gear and own.species = built_in.species
where own.factor != built_in.factor
