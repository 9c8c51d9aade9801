-- Each published figure that the inputs overlap, beside ours (`variant` is null) and beside what ours would be under
-- each other reading or rule that could account for a difference.

with papers as (
    select papers.*
    from {{ ref('compared_papers') }} as papers
    inner join {{ ref('run_settings') }} as settings on papers.logbook_version = settings.logbook_version
    where not settings.is_demo
),

years as (
    select distinct year from {{ ref('vessel_days') }}
),

indices as (
    select
        nullif(scenario, 'base') as variant,
        species,
        coast,
        year,
        cpue_kg_per_min
    from {{ ref('sensitivity_index') }}
    union all
    select
        unnest(json_transform_strict(
            record,
            '{"scenario": "text", "species": "text", "coast": "text", "year": "integer", "cpue_kg_per_min": "double"}'
        ))
    from {{ result_rows(ref('sensitivity_fit'), 'reading_index') }}
),

cpue as (
    select
        'cpue_index' as quantity,
        published.species || ' ' || published.coast as series,
        published.year,
        published.cpue_kg_per_min as published,
        indices.variant,
        indices.cpue_kg_per_min as ours,
        cells.vessels
    from {{ ref('published_cpue') }} as published
    inner join papers on published.paper = papers.cpue_paper
    inner join indices using (species, coast, year)
    inner join {{ ref('nominal_cpue') }} as cells using (species, coast, year)
),

own_cpue as (
    select
        *,
        median(published / ours) over (partition by series) as ratio,
        max(year) over (partition by series) - year
        < (select max(rules.slope_years) from {{ ref('series_weights') }} as rules) as is_recent
    from cpue
    where variant is null and ours > 0 and published > 0
),

-- Only the level differs if every year has much the same ratio, and the recent slopes agree.
trends as (
    select
        own.series,
        own.ratio,
        100 * regr_slope(ln(own.published), own.year) filter (where own.is_recent) as published_slope_pct,
        100 * regr_slope(ln(own.ours), own.year) filter (where own.is_recent) as our_slope_pct,
        100 * max(abs(own.published / own.ours / own.ratio - 1)) <= rules.tolerance_pct
        and abs(published_slope_pct - our_slope_pct) <= rules.tolerance as is_steady
    from own_cpue as own
    inner join {{ ref('comparison_rules') }} as rules on rules.quantity = 'cpue_trend'
    group by own.series, own.ratio, rules.tolerance_pct, rules.tolerance
    having count(*) filter (where own.is_recent) > 1
),

own_surveys as (
    select
        survey_id,
        year,
        coast,
        season,
        species,
        unnest([null, 'gear_factor', 'gear_factor_inverse', 'coverage']) as variant,
        unnest([biomass_t, calibrated_biomass_t, biomass_t / gear_factor, biomass_t / nullif(coverage, 0)]) as ours
    from {{ ref('survey_totals') }}
    where origin = 'hauls'
),

surveys as (
    select
        'survey_biomass' as quantity,
        concat_ws(' ', published.species, published.coast, published.season) as series,
        published.year,
        published.biomass_t as published,
        own.* exclude (year, coast, season, species)
    from {{ ref('published_surveys') }} as published
    inner join papers on published.paper = papers.survey_paper
    inner join own_surveys as own using (year, coast, season, species)
)

select
    cpue.*,
    trends.published_slope_pct,
    trends.our_slope_pct
from cpue
left join trends on cpue.series = trends.series
union all by name
select cpue.* replace ('level' as variant, cpue.ours * trends.ratio as ours)
from cpue
inner join trends on cpue.series = trends.series
where cpue.variant is null and trends.is_steady
union all by name
-- OMP-2010 lists 110 companies, so its days compare with those of all offshore companies, and not the select ones.
select
    'sample_size' as quantity,
    published.depth_band || ', ' || published.area as series,
    published.year,
    published.days as published,
    nullif(fleets.fleet, 'listed') as variant,
    coalesce(cells.days, 0) as ours,
    coalesce(cells.vessels, 0) as vessels
from {{ ref('published_offshore_sample_sizes') }} as published
inner join papers on papers.cpue_paper = 'sensitivity_2009'
semi join years on published.year = years.year
cross join {{ ref('fleets') }} as fleets
left join {{ ref('fleet_cells') }} as cells
    on
        fleets.fleet = cells.fleet and published.year = cells.year
        and published.depth_band = cells.depth_band and published.area = cells.area
{% for catch in ['hake', 'bycatch'] %}
    union all by name
    select
        '{{ catch }}_threshold' as quantity,
        thresholds.coast as series,
        thresholds.year,
        thresholds.published_{{ catch }}_kg_per_min as published,
        nullif(thresholds.fleet, 'listed') as variant,
        thresholds.computed_{{ catch }}_kg_per_min as ours,
        cells.vessels
    from {{ ref('fleet_thresholds') }} as thresholds
    cross join papers
    left join {{ ref('nominal_cpue') }} as cells
        on thresholds.coast = cells.coast and thresholds.year = cells.year and cells.species = 'paradoxus'
    where thresholds.published_{{ catch }}_kg_per_min is not null
{% endfor %}
union all by name
select * from surveys
