-- How many kg of each day's hake a scenario moves from paradoxus to capensis. Nothing else about a day changes, so the
-- logbooks are not cleaned again.

with shifts as (
    select * from {{ ref('split_shifts') }}
)

select
    shifts.scenario,
    sized.vessel_code,
    sized.drag_date,
    sum({{ species_share_kg(1, 'shifts.shift_m') }} - sized.capensis_kg) as moved_kg
from {{ ref('drag_species') }} as sized
inner join shifts on sized.coast = shifts.coast and sized.year = shifts.year
{{ join_split_curves() }}
where len(sized.exclusion_reasons) = 0
group by all
