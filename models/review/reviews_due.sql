-- The working group meets in the year before the TAC year. Its two- and four-year reviews are counted from
-- the procedure's adoption (Rademeyer et al. 2010, Appendix D, section 2.1).

with intervals as (
    select
        unnest(['annual_review', 'two_year_review', 'four_year_review']) as review,
        unnest([1, assessment_interval_years, revision_interval_years]) as years
    from {{ ref('review_rules') }}
),

meeting as (
    select
        tac_year - 1 as year,
        tac_year - 1 - adopted_year as years_since_adoption
    from {{ ref('procedure_in_force') }}
)

select
    intervals.review,
    meeting.year,
    meeting.years_since_adoption,
    (intervals.years = 1 or meeting.years_since_adoption > 0) and meeting.years_since_adoption % intervals.years = 0
        as is_due
from intervals
cross join meeting
