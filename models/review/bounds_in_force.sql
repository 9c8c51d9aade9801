-- Table E1 of Rademeyer et al. (2010), for the procedure that it was projected under.
-- A user's row replaces the table's.

with own as (
    select
        check_name,
        species,
        year,
        lower_bound,
        upper_bound,
        reference_year
    from {{ ref('stg_indicator_bounds') }}
)

select * from own
union all by name
select published.* exclude (procedure)
from {{ ref('projection_bounds') }} as published
inner join {{ ref('procedure_in_force') }} as in_force on published.procedure = in_force.same_as
anti join own on published.check_name = own.check_name and published.species = own.species and published.year = own.year
