-- The squares of the maps: each period's effort, and each model's mean density. `vessels` decides what is shown.

{% set square %}
    (floor({{ rounded('longitude / rules.map_cell_degrees') }}) + 0.5) * rules.map_cell_degrees as longitude,
    (floor({{ rounded('latitude / rules.map_cell_degrees') }}) + 0.5) * rules.map_cell_degrees as latitude
{% endset %}

with cells as (
    {{ typed_rows(ref('spatial_fit'), 'cells', {
        'source': 'varchar', 'species': 'varchar', 'first_year': 'integer', 'last_year': 'integer',
        'longitude': 'double', 'latitude': 'double', 'weight': 'double', 'value': 'double',
    }) }}
),

placed_cells as (
    select
        cells.* exclude (longitude, latitude),
        {{ square }}
    from cells
    cross join {{ ref('spatial_rules') }} as rules
),

placed_days as (
    select
        periods.source,
        periods.first_year,
        periods.last_year,
        days.vessel_code,
        days.effort_min,
        {{ square }}
    from {{ ref('spatial_days') }} as days
    inner join {{ ref('spatial_periods') }} as periods on periods.source = 'logbook' and days.year = periods.year
    cross join {{ ref('spatial_rules') }} as rules
),

effort as (
    select
        * exclude (vessel_code, effort_min),
        count(distinct vessel_code) as vessels,
        sum(effort_min) / 60 / any_value(last_year - first_year + 1) as value
    from placed_days
    group by all
),

densities as (
    select
        * exclude (species, weight, value),
        species as quantity,
        sum(weight * value) / sum(weight) as value
    from placed_cells
    group by all
)

-- The union matches the columns by name.
select  -- noqa: AM07
    *,
    'effort' as quantity
from effort
union all by name
select
    densities.*,
    if(densities.source = 'logbook', coalesce(effort.vessels, 0), null) as vessels
from densities
left join effort using (source, first_year, longitude, latitude)
