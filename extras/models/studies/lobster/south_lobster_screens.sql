-- Gives each set its fishing year and the GLM's factors, and applies the rules that both models share (Glazer
-- 1999, section 16.4). The years are those of Table 38, and October to September after it ends.

{% set devices = ['echo_sounder', 'gps', 'video_plotter'] %}

with sets as (
    select
        sets.*,
        case
            when sets.set_date > (select max(last_date) from {{ ref('south_lobster_years') }})
                then {{ split_year('sets.set_date', 'rules.later_first_month') }}
            else years.year
        end as year
    from {{ ref('south_lobster_catches') }} as sets
    cross join {{ ref('south_lobster_rules') }} as rules
    left join {{ ref('south_lobster_years') }} as years on sets.set_date between years.first_date and years.last_date
)

select
    sets.* exclude (exclusion_reasons),
    seasons.season,
    seasons.interacting_season,
    depths.level as depth_band,
    soaks.level as soak_band,
    {% for device in devices %}
        case
            when sets.set_date >= vessels.{{ device }}_date then 'installed'
            when vessels.vessel_code is not null then 'absent'
        end as {{ device }},
    {% endfor %}
    sets.exclusion_reasons || {{ reasons({
        'outside_season': 'sets.set_date is not null and sets.year is null',
        'minor_company': 'sets.company_code not between rules.first_company_code and rules.last_company_code',
        'no_vessel_record': 'vessels.vessel_code is null',
        'no_effort': 'coalesce(sets.traps, 0) = 0',
        'no_depth': 'coalesce(sets.depth_m, 0) = 0',
        'no_soak_time': 'coalesce(sets.soak_hours, 0) = 0',
    }) }} as exclusion_reasons
from sets
cross join {{ ref('south_lobster_rules') }} as rules
left join {{ ref('south_lobster_seasons') }} as seasons on month(sets.set_date) = seasons.month
left join {{ ref('stg_south_lobster_vessels') }} as vessels on sets.vessel_code = vessels.vessel_code
left join {{ ref('south_lobster_bands') }} as depths
    on depths.factor = 'depth_band' and {{ in_band('sets.depth_m', 'depths.lower', 'depths.upper', includes='lower') }}
left join {{ ref('south_lobster_bands') }} as soaks
    on soaks.factor = 'soak_band' and {{ in_band('sets.soak_hours', 'soaks.lower', 'soaks.upper') }}
