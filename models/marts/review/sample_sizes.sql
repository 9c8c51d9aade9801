select * from {{ ref('fleet_cells') }}
where fleet in ('listed', 'all')
order by fleet desc, year asc, depth_band asc, area asc
