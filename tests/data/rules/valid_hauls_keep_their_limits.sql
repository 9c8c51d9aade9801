with hake_surveys as (
    select survey_id from {{ ref('stg_survey_catches') }}
    where species in ('paradoxus', 'capensis')
),

-- The user's own limits come first. The paper's are for a hake survey only.
limits as (
    select
        {% for limit in ['min_duration_min', 'max_duration_min', 'min_speed_knots', 'max_speed_knots'] %}
            case
                when own.limits_from = 'haul_limits' then own.{{ limit }}
                when own.survey_id in (select hake_surveys.survey_id from hake_surveys) then rules.{{ limit }}
            end as {{ limit }},
        {% endfor %}
        own.survey_id,
        rules.metres_per_nautical_mile
    from {{ ref('survey_limits') }} as own
    cross join {{ ref('survey_rules') }} as rules
),

checked as (
    select
        hauls.survey_id,
        hauls.haul_id,
        coalesce(
            given.swept_area_nm2,
            coalesce(given.distance_nm, given.speed_knots * given.duration_min / 60)
            * given.net_width_m / limits.metres_per_nautical_mile
        ) as towed_nm2,
        case
            when {{ differs_or_blank('1000 * hauls.swept_area_nm2', '1000 * towed_nm2') }}
                then 'Its swept area is not the one given, or else its distance times the width of its net.'
            {{ wrong_reasons('hauls.exclusion_reasons', {
                'marked_invalid': 'given.is_discounted',
                'duration_out_of_range':
                    'given.duration_min < limits.min_duration_min or given.duration_min > limits.max_duration_min',
                'speed_out_of_range':
                    'given.speed_knots < limits.min_speed_knots or given.speed_knots > limits.max_speed_knots',
                'outside_strata': 'hauls.stratum is null',
                'no_swept_area': 'coalesce(hauls.swept_area_nm2, 0) = 0',
            }) }}
            when (hauls.is_valid is distinct from (hauls.exclusion_reasons = []))
                then 'A haul must be valid if it has no reason against it, and only then.'
            when
                hauls.is_valid and not exists (
                    select 1 from {{ ref('strata_in_force') }} as strata
                    where
                        strata.coast = hauls.coast and strata.stratum = hauls.stratum
                        and (given.depth_m < strata.above_m or given.depth_m > strata.up_to_m) is not true
                )
                then 'It is valid, but its depth is outside its stratum.'
            when (given.stratum is null and bands.stratum is not null and hauls.stratum is distinct from bands.stratum)
                then 'It is not in the stratum of its depth. A stratum includes its upper bound.'
        end as fault
    from {{ ref('haul_screens') }} as hauls
    inner join {{ ref('stg_survey_hauls') }} as given
        on hauls.survey_id = given.survey_id and hauls.haul_id = given.haul_id
    left join limits on hauls.survey_id = limits.survey_id
    left join {{ ref('strata_in_force') }} as bands
        on
            bands.is_built_in and given.coast = bands.coast
            and given.depth_m > bands.above_m and given.depth_m <= bands.up_to_m
)

select * exclude (towed_nm2) from checked
where fault is not null
