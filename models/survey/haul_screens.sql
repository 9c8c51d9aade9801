-- A valid haul keeps to its survey's limits on duration and speed, ends included, and lies in a stratum (Rademeyer
-- et al. 2010, Appendix C). A value or a limit that is not given is not tested. Every haul keeps its row.

with hauls as (
    select
        hauls.* exclude (stratum, swept_area_nm2),
        coalesce(named.stratum, placed.stratum) as stratum,
        coalesce(named.is_built_in, placed.is_built_in) as is_built_in,
        coalesce(hauls.swept_area_nm2, {{ towed_nm2('hauls') }}) as swept_area_nm2,
        exists(
            select 1 from {{ ref('excluded_hauls') }} as excluded
            where excluded.survey_id = hauls.survey_id and excluded.haul_id = hauls.haul_id
        ) as is_excluded,
        hauls.duration_min not between limits.min_duration_min and limits.max_duration_min as is_bad_duration,
        hauls.speed_knots not between limits.min_speed_knots and limits.max_speed_knots as is_bad_speed,
        hauls.depth_m < named.above_m or hauls.depth_m > named.up_to_m
        or not {{ within_latitudes('hauls', 'named', ends='both') }} as is_misplaced
    from {{ ref('stg_survey_hauls') }} as hauls
    cross join {{ ref('survey_rules') }} as rules
    left join {{ ref('survey_limits') }} as limits on hauls.survey_id = limits.survey_id
    left join {{ ref('strata_in_force') }} as named
        on
            {{ in_design('hauls', 'named') }}
            and {{ stratum_label('hauls.stratum') }} = {{ stratum_label('named.stratum') }}
    left join {{ ref('strata_in_force') }} as placed on named.stratum is null and {{ lies_in('hauls', 'placed') }}
    -- A haul in two strata keeps one row. The check strata_overlap stops the build.
    qualify row_number() over (partition by hauls.survey_id, hauls.haul_id order by placed.stratum) = 1
)

select
    hauls.* exclude (is_excluded, is_discounted, is_built_in, is_bad_duration, is_bad_speed, is_misplaced),
    {{ reasons({
        'excluded_by_decision': 'hauls.is_excluded',
        'marked_invalid': 'hauls.is_discounted',
        'duration_out_of_range': 'hauls.is_bad_duration',
        'speed_out_of_range': 'hauls.is_bad_speed',
        'outside_strata': 'hauls.stratum is null',
        'outside_named_stratum': 'hauls.is_misplaced',
        'no_swept_area': 'hauls.swept_area_nm2 is null or hauls.swept_area_nm2 = 0',
    }) }} as exclusion_reasons,
    len(exclusion_reasons) = 0 as is_valid,
    (
        hauls.is_built_in
        and (hauls.longitude < extents.from_longitude or hauls.longitude > extents.below_longitude)
    ) is true as is_beyond_coast
from hauls
left join {{ ref('coast_extents') }} as extents on hauls.coast = extents.coast
