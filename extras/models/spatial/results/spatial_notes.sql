with notes as (
    select
        source,
        message
    from {{ python_result(ref('spatial_fit'), 'notes') }}
    union all
    select
        spatial.source,
        format(
            'The {} coast survey of {} is incomplete. Its spatial estimate of {} is {:.1f} times what its hauls give '
            || 'for the strata that were fished. The rest comes from the model, so its interval may be too narrow.',
            spatial.coast, spatial.year, spatial.species, spatial.value / surveys.calibrated_biomass_t
        ) as message
    from {{ ref('spatial_index') }} as spatial
    inner join {{ ref('survey_index') }} as surveys using (species, coast, season, year)
    where
        not surveys.is_complete and not surveys.is_excluded
        and spatial.value is not null and surveys.calibrated_biomass_t > 0
)

select * from notes
