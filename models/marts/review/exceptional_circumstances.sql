-- A value with no bounds, or bounds with no value, is "not assessed", never "passed". Listed are the years after
-- the reference year, each check's latest year, and every year so far that has projected bounds.

with compared as (
    select
        coalesce(indicators.check_name, bounds.check_name) as check_name,
        coalesce(indicators.species, bounds.species) as species,
        coalesce(indicators.year, bounds.year) as year,
        indicators.observed,
        indicators.reference_year,
        coalesce(indicators.lower_bound, bounds.lower_bound) as lower_bound,
        coalesce(indicators.upper_bound, bounds.upper_bound) as upper_bound,
        bounds.year is not null as is_projected,
        indicators.year = max(indicators.year) over (partition by indicators.check_name, indicators.species)
            as is_latest,
        max(indicators.year) over () as newest_year
    from {{ ref('indicators') }} as indicators
    full join {{ ref('bounds_in_force') }} as bounds
        on
            indicators.check_name = bounds.check_name
            and indicators.species = bounds.species and indicators.year = bounds.year
),

checks as (
    select
        compared.* exclude (is_projected, is_latest, newest_year),
        case
            when compared.observed is null or compared.lower_bound is null then 'not assessed'
            when {{ settled('compared.observed') }} between compared.lower_bound and compared.upper_bound then 'passed'
            else 'raised'
        end as status,
        case
            when compared.observed is null then 'No value: this year, or one that it is compared with, has no data'
            when compared.lower_bound is null then 'No bounds for this year'
            when status = 'raised' then if(compared.observed < compared.lower_bound, 'Below', 'Above') || ' its bounds'
        end as detail
    from compared
    cross join {{ ref('review_rules') }} as rules
    where
        compared.year <= compared.newest_year
        and (compared.year > rules.reference_year or compared.is_latest or compared.is_projected)
    union all by name
    select
        'missing_survey_review' as check_name,
        tac_year - 1 as year,
        if(review_required, 'raised', 'passed') as status,
        review_reasons as detail
    from {{ ref('tac_recommendation') }}
    union all by name
    select
        review as check_name,
        year,
        years_since_adoption as observed,
        case is_due when true then 'due' when false then 'not due' else 'not assessed' end as status
    from {{ ref('reviews_due') }}
)

select
    *,
    {{ is_demo() }} as is_demo
from checks
order by check_name, species, year
