{% set summed = ['effort_min', 'capensis_kg', 'paradoxus_kg', 'bycatch_kg', 'depth_m'] %}

-- The drags of a day that vote alike are counted together.
with ballots as (
    select
        vessel_code,
        drag_date,
        division,
        mesh_mm,
        {% for column in summed %}
            sum({{ column }}) as {{ column }},
        {% endfor %}
        count(*) as drags,
        count(*) filter (where target_species = 'hake') as for_hake,
        bool_and(company_code in (select listed.company_code from {{ ref('companies_in_force') }} as listed))
            as is_listed,
        sum(count(*)) over (partition by vessel_code, drag_date, division) as for_division,
        sum(count(mesh_mm)) over (partition by vessel_code, drag_date, mesh_mm) as for_mesh
    from {{ ref('drag_species') }}
    where len(exclusion_reasons) = 0
    group by vessel_code, drag_date, division, mesh_mm
),

-- A share is that of the day's own value or, if it has none, the largest share of any value.
counted as (
    select
        days.vessel_code,
        days.drag_date,
        {% for column in summed %}
            sum(ballots.{{ column }}) as {{ column }},
        {% endfor %}
        sum(ballots.drags) as voters,
        bool_and(ballots.is_listed) as is_listed,
        sum(ballots.for_hake) / voters as hake_share,
        max(ballots.for_division) filter (where days.division is null or days.division = ballots.division)
        / voters as division_share,
        max(ballots.for_mesh) filter (where days.mesh_mm is null or days.mesh_mm = ballots.mesh_mm)
        / sum(ballots.drags) filter (where ballots.mesh_mm is not null) as mesh_share
    from {{ ref('day_totals') }} as days
    inner join ballots on days.vessel_code = ballots.vessel_code and days.drag_date = ballots.drag_date
    group by days.vessel_code, days.drag_date
),

checked as (
    select
        days.vessel_code,
        days.drag_date,
        rules.majority_numerator / rules.majority_denominator as majority,
        case
            when days.surviving_drags != coalesce(counted.voters, 0)
                then 'It does not count all its surviving drags, and only those.'
            when (days.division is not null) != coalesce(counted.division_share >= majority, false)
                then 'It must have the Division that has a majority of its drags, or none if none has.'
            when (days.mesh_mm is not null) != coalesce(counted.mesh_share >= majority, false)
                then 'It must have the mesh that has a majority of the drags that give one, or none if none has.'
            when (days.is_hake_target is distinct from (counted.hake_share >= majority))
                then 'Its target must be hake if a majority of its drags targeted hake, and only then.'
            when (days.is_listed is distinct from counted.is_listed)
                then 'It must count as listed if the company of every drag is on the list, and only then.'
            {% for column in summed if column != 'depth_m' %}
                when {{ differs_or_blank('days.' ~ column, 'counted.' ~ column) }}
                    then 'Its {{ column }} is not the sum over its surviving drags.'
            {% endfor %}
            when {{ differs_or_blank('days.depth_m', 'counted.depth_m / counted.voters') }}
                then 'Its depth_m is not the mean over its surviving drags.'
        end as fault
    from {{ ref('day_totals') }} as days
    left join counted on days.vessel_code = counted.vessel_code and days.drag_date = counted.drag_date
    cross join {{ ref('rules_in_force') }} as rules
)

select * exclude (majority) from checked
where fault is not null
