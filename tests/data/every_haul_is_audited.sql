select
    (select count(*) from {{ source('inputs', 'survey_hauls') }}) as input_hauls,
    (select count(*) from {{ ref('survey_haul_audit') }}) as audited_hauls
where input_hauls != audited_hauls
