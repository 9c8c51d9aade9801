with years as (
    select
        concat_ws(' ', 'cpue_thresholds', logbook_version, coast) as series,
        year
    from {{ ref('cpue_thresholds') }}
    union all
    select
        concat_ws(' ', 'split_year_effects', logbook_version, coast) as series,
        year
    from {{ ref('split_year_effects') }}
    union all
    select
        concat_ws(' ', 'published_cpue', paper, species, coast) as series,
        year
    from {{ ref('published_cpue') }}
)

select series from years
group by series
having count(*) != max(year) - min(year) + 1
