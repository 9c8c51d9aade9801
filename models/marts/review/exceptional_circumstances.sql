-- A value with no bounds, or bounds with no value, is "not assessed", never "passed". Listed are the years after
-- the reference year, each check's latest year, and every year so far that has projected bounds.

with indicators as (
    select
        indicators.*,
        indicators.year > rules.reference_year
        or indicators.year = max(indicators.year) over (partition by indicators.check_name, indicators.species)
            as is_listed
    from {{ ref('indicators') }} as indicators
    inner join {{ ref('review_rules') }} as rules
        on coalesce(indicators.reference_year, rules.reference_year) = rules.reference_year
),

single_checks as (
    select
        check_name,
        species,
        year,
        observed,
        reference_year,
        lower_bound,
        upper_bound,
        status,
        bounds_source,
        bounds_kind,
        procedure as bounds_procedure,
        run_id as bounds_run_id,
        coverage as bounds_coverage,
        table_e1_status
    from {{ ref('bounds_in_force') }}
    union all by name
    select
        * exclude (is_listed),
        {{ status_within('observed', 'lower_bound', 'upper_bound') }} as status,
        if(lower_bound is null, null, 'fixed') as bounds_kind
    from indicators
    anti join {{ ref('bounds_in_force') }} using (check_name, species, year)
    where is_listed
),

with_data as (
    select
        *,
        case
            when observed is null then 'No value: this year, or one that it is compared with, has no data'
            when lower_bound is null then 'No bounds for this year'
            when status = 'raised' then if(observed < lower_bound, 'Below', 'Above') || ' its bounds'
            when table_e1_status = 'raised' then 'Within the user''s own bounds, but outside those of Table E1'
        end as detail
    from single_checks
    union all by name
    select
        'joint_indicator' as check_name,
        year,
        joint_indicator as observed,
        0 as lower_bound,
        joint_threshold as upper_bound,
        {{ status_within('joint_indicator', '0', 'joint_threshold') }} as status,
        bounds_source,
        'trials' as bounds_kind,
        bounds_procedure,
        bounds_run_id,
        case
            when joint_indicator is null then 'No value: there is no new CPUE or survey for this year'
            else
                format(
                    'It uses {} of the {} values that the trials projected. The {} is furthest from them, and is {}',
                    values_used, values_expected,
                    replace(replace(furthest_series, '_', ' '), 'cpue', 'CPUE'), if(furthest_score < 0, 'low', 'high')
                )
        end as detail
    from {{ ref('joint_checks') }}
),

checks as (
    select * from with_data
    where year <= (select max(indicators.year) from indicators)
    union all by name
    select
        'missing_survey_review' as check_name,
        tac_year - 1 as year,
        if(review_required, 'raised', 'passed') as status,
        review_reasons as detail
    from {{ ref('tac_recommendation') }}
    union all by name
    (
        select
            'species_split_of_surveys' as check_name,
            coalesce(last_year, (select max(indicators.year) from indicators)) as year,
            recent_shift_m as observed,
            -rules.split_clear_ses * recent_se_m as lower_bound,
            rules.split_clear_ses * recent_se_m as upper_bound,
            status,
            coalesce(problem, format(
                'On the {} coast the boundary between the species is {:.0f} m {} than the split assumes. That is {}',
                coast, abs(recent_shift_m), if(recent_shift_m > 0, 'deeper', 'shallower'),
                case
                    when not is_clear then 'within its error'
                    when status = 'raised' then 'clear, and it would change the TAC substantially'
                    else 'clear, but it would not change the TAC substantially'
                end
            )) as detail
        from {{ ref('split_status') }}
        cross join {{ ref('review_rules') }} as rules
        order by
            list_position(['raised', 'not assessed', 'passed'], if(is_clear is null, null, status)) asc nulls last,
            abs(recent_shift_m) / recent_se_m desc
        limit 1
    )
    union all by name
    select
        review as check_name,
        year,
        years_since_adoption as observed,
        case is_due when true then 'due' when false then 'not due' else 'not assessed' end as status
    from {{ ref('reviews_due') }}
)

select * from checks
order by check_name, species, year
