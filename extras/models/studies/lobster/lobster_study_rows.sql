{{ config(materialized='view') }}

-- What the lobster models are fitted to. Each fishery leaves the other's columns null.

with months as (
    select * exclude (season, interacting_season) from {{ ref('south_lobster_seasons') }}
)

{% for scale in ['zone', 'grid'] %}
    select
        'south_lobster_{{ scale }}' as dataset,
        {{ scale }},
        year,
        season,
        interacting_season,
        company_code,
        vessel_code,
        depth_band,
        soak_band,
        echo_sounder,
        gps,
        video_plotter,
        traps,
        traps as effort,
        catch_kg,
        catch_kg / traps as cpue,
        ln(traps) as log_traps,
        months.month_group,
        months.interacting_month
    from {{ ref('south_lobster_verdicts') }}
    inner join months on month(set_date) = months.month
    where len({{ scale }}_exclusion_reasons) = 0
    union all by name
{% endfor %}
select
    'west_lobster' as dataset,
    year,
    month,
    area,
    method,
    pull,
    effort,
    catch_kg,
    catch_kg / effort as cpue
from {{ ref('west_lobster_verdicts') }}
where len(exclusion_reasons) = 0
