{#
    Adds to judged findings `effect_t`, the change in the TAC before its limits without the records that each is about,
    and `what_if`, the command that shows it. Without some of its strata, a survey is incomplete, so it goes whole.
#}
{% macro with_prices(findings) -%}
    with parts as (
        {{ typed_rows(
            ref('record_influence'), 'parts', {'vessel_codes': 'integer[]', 'years': 'integer[]', 'effect_t': 'double'}
        ) }}
    ),

    surveys as (
        {{ typed_rows(ref('record_influence'), 'whole_surveys', {'survey_id': 'varchar', 'effect_t': 'double'}) }}
    ),

    estimates as (
        {{ typed_rows(
            ref('record_influence'), 'surveys', {'survey_id': 'varchar', 'species': 'varchar', 'effect_t': 'double'}
        ) }}
    ),

    drags_named as (
        select findings.finding_key, count(*) as drags
        from (
            select *, unnest(coalesce(vessel_codes, [vessel_code])) as named_vessel from {{ findings }}
            where names_vessel and status in ('failed', 'accepted')
        ) as findings
        inner join {{ ref('drags_in_force') }} as drags on findings.named_vessel = drags.vessel_code
        where
            coalesce(findings.drag_date = drags.drag_date, true)
            and coalesce(list_contains(findings.years, year(drags.drag_date)), true)
        group by findings.finding_key
    ),

    prices as (
        select
            findings.finding_key,
            case
                when drags.drag_id is not null then if(len(drags.exclusion_reasons) > 0, 0, days.effect_t)
                when findings.haul_id is not null then hauls.effect_t
                when findings.drag_date is not null then days.effect_t
                when estimates.survey_id is not null then estimates.effect_t
                when findings.survey_id is not null then surveys.effect_t
                when findings.species is not null then index_values.effect_t
                else coalesce(parts.effect_t, vessels.effect_t)
            end as effect_t,
            case
                when findings.drag_id is not null then ['drag_id=' || findings.drag_id]
                when findings.drag_date is not null then null
                when findings.haul_id is not null then ['survey_id=' || findings.survey_id || ',haul_id=' || findings.haul_id]
                when estimates.survey_id is not null then ['survey_id=' || findings.survey_id || ',species=' || findings.species]
                when surveys.survey_id is not null then ['survey_id=' || findings.survey_id]
                when parts.years is not null
                    then flatten([['vessel_code=' || v || ',year=' || y for y in parts.years] for v in parts.vessel_codes])
                when vessels.vessel_code is not null then ['vessel_code=' || vessels.vessel_code]
            end as exclusions,
            -- These checks give the effect in their own words.
            case
                when findings.check_name in ('influential_record', 'survey_off_trend') then null
                when findings.haul_id is not null then 'this haul'
                when findings.survey_id is not null then 'this survey'
                when parts.years is not null then 'these records'
            end as records_named
        from {{ findings }} as findings
        left join {{ ref('drag_audit') }} as drags
            on findings.drag_id = drags.drag_id and findings.source_file = drags.source_file and findings.source_line = drags.source_line
        left join {{ ref('tac_influence') }} as hauls
            on hauls.kind = 'haul' and findings.survey_id = hauls.survey_id and findings.haul_id = hauls.haul_id
        left join {{ ref('tac_influence') }} as days
            on days.kind = 'vessel_day' and findings.vessel_code = days.vessel_code and findings.drag_date = days.drag_date
        left join {{ ref('tac_influence') }} as vessels
            on vessels.kind = 'vessel' and findings.vessel_code = vessels.vessel_code and findings.years is null
        left join {{ ref('tac_influence') }} as index_values
            on
                index_values.kind = 'index_value' and findings.year = index_values.year
                and findings.species = index_values.species and findings.coast = index_values.coast
                and findings.season is not distinct from index_values.season
        left join surveys on findings.survey_id = surveys.survey_id
        left join estimates
            on findings.check_name = 'survey_off_trend' and findings.survey_id = estimates.survey_id and findings.species = estimates.species
        left join parts
            on
                coalesce(findings.vessel_codes, [findings.vessel_code]) = parts.vessel_codes
                and findings.years = parts.years and findings.drag_date is null
        where findings.status in ('failed', 'accepted')
    ),

    worded as (
        select
            finding_key,
            effect_t,
            'hake-omp what-if --exclude "' || array_to_string(exclusions, '" --exclude "') || '"' as what_if,
            if(
                round(effect_t) = 0,
                ' ' || upper(records_named[1]) || records_named[2:] || if(records_named = 'these records', ' do', ' does') || ' not change the TAC.',
                ' Without ' || records_named || ', the TAC before its limits changes by ' || {{ signed_amount('effect_t') }} || ' t.'
            ) as sentence
        from prices
    )

    select
        findings.* replace (
            case
                when coalesce(findings.drag_id, findings.landing_id) is not null then 1
                when findings.suite = 'repeats' then findings.records
                else coalesce(drags_named.drags, findings.records)
            end as records,
            findings.detail || coalesce(worded.sentence, '') as detail,
            findings.message || coalesce(worded.sentence, '') as message
        ),
        worded.effect_t,
        worded.what_if
    from {{ findings }} as findings
    left join drags_named on findings.finding_key = drags_named.finding_key
    left join worded on findings.finding_key = worded.finding_key
{%- endmacro %}
