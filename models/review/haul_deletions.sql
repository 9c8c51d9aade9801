-- Each survey's calibrated biomass without each one of its hauls.

select
    changes.survey_id,
    changes.haul_id,
    'survey' as source,
    totals.species,
    totals.coast,
    totals.season,
    totals.year,
    case
        when {{ rounded('totals.coverage - changes.lost_coverage') }} >= rules.min_coverage
            then {{ rounded('(totals.biomass_t + changes.change_t) * totals.gear_factor') }}
    end as value
from {{ ref('survey_haul_influence') }} as changes
inner join {{ ref('survey_totals') }} as totals using (survey_id, species)
semi join {{ ref('years_in_use') }} using (species, coast, season, year)
anti join {{ ref('excluded_values') }} using (survey_id, species)
cross join {{ ref('survey_rules') }} as rules
where totals.is_complete and totals.gear_factor is not null
