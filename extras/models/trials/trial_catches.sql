-- Each history of the catches, for every year from the first to the one before the first TAC. A history takes its own
-- rows, then the shared ones. The shared rows are a history too if they leave no year to the others. Later years come
-- from catch_history, and the last, if its catch is not known yet, from its TAC in the shares of the year before.

with given as (
    select * from {{ ref('stg_annual_catches') }}
),

left_to_others as (
    select own.year from given as own
    anti join given as rest on own.year = rest.year and own.species = rest.species and rest.split is null
),

histories as (
    select
        coalesce(split, 'shared') as split,
        row_number() over (order by split is not null, lower(split) != 'base', min(source_file), min(source_line))
            as split_number
    from given
    where given.split is not null or not exists (select 1 from left_to_others)
    group by given.split
),

grid as (
    select
        histories.*,
        kinds.species,
        cast(years.year as integer) as year,
        years.year = settings.tac_year - 1 as is_last
    from histories
    cross join (values ('paradoxus'), ('capensis')) as kinds (species)
    cross join {{ ref('run_settings') }} as settings
    cross join range(1800, 2101) as years (year)
    where years.year between (select min(given.year) from given) and settings.tac_year - 1
),

found as (
    select
        grid.*,
        recent.tac_t,
        -- catch_history may hold only shares.
        case
            when recent.paradoxus_t + recent.capensis_t > 1000
                then if(grid.species = 'paradoxus', recent.paradoxus_t, recent.capensis_t)
        end as recorded_t,
        coalesce(
            own.catch_t, shared.catch_t, case when grid.year > (select max(given.year) from given) then recorded_t end
        ) as known_t,
        coalesce(own.source_file, shared.source_file, recent.source_file) as source_file,
        coalesce(own.source_line, shared.source_line, recent.source_line) as source_line
    from grid
    left join given as own on grid.split = own.split and grid.year = own.year and grid.species = own.species
    left join given as shared on shared.split is null and grid.year = shared.year and grid.species = shared.species
    left join {{ ref('stg_catch_history') }} as recent on grid.year = recent.year
),

totals as (
    select
        *,
        sum(known_t) over (partition by split, year) as total_t
    from found
)

select
    * exclude (is_last, known_t),
    is_last and total_t is null as is_assumed,
    if(
        is_assumed,
        tac_t * lag(known_t / nullif(total_t, 0)) over (partition by split, species order by year),
        known_t
    ) as catch_t
from totals
order by split_number, species, year
