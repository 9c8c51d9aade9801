-- Everything that the control rule takes from its procedure, in one row: the user's file, or else the seeds.

select
    procedures.* replace (
        settings.procedure as procedure,
        coalesce(own.adopted_year, procedures.adopted_year) as adopted_year,
        coalesce(own.uses_level, procedures.uses_level) as uses_level
    ),
    coalesce(own.schedule_year, settings.schedule_year) as schedule_year,
    settings.tac_year,
    settings.is_tac_wanted,
    if(len(own.changes) > 0, null, settings.based_on) as same_as,
    coalesce(own.series, (
        select list(rules) from {{ ref('series_weights') }} as rules
        where rules.procedure = procedures.procedure
    )) as series,
    coalesce(own.parameters, (
        select list(tuning) from {{ ref('tuning_parameters') }} as tuning
        where tuning.procedure = procedures.procedure
    )) as parameters,
    coalesce(own.terms, (
        select list(struct_insert(formula, is_own := false)) from {{ ref('formula_terms') }} as formula
        where formula.procedure = procedures.procedure
    )) as terms
from {{ ref('procedures') }} as procedures
inner join {{ ref('run_settings') }} as settings on procedures.procedure = settings.based_on
left join {{ ref('stg_own_procedure') }} as own on true
