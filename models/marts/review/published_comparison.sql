-- A difference is laid to the other reading or rule that closes most of it, if one closes at least half. Otherwise it
-- is laid to the rule that bears most on that figure.

with figures as (
    select * from {{ ref('compared_figures') }}
),

compared as (
    select
        own.* exclude (variant),
        100 * (own.ours / nullif(own.published, 0) - 1) as difference_pct,
        (
            abs(own.ours - own.published) <= greatest(rules.tolerance, own.published * rules.tolerance_pct / 100)
        ) is not true as is_different,
        (
            select arg_min(others.variant, (round(abs(others.ours / own.published - 1), 6), others.variant))
            from figures as others
            where
                others.quantity = own.quantity and others.series = own.series and others.year = own.year
                and abs(others.ours - own.published) <= coalesce(abs(own.ours - own.published), 'infinity') / 2
                and others.variant is not null
        ) as closest
    from figures as own
    inner join {{ ref('comparison_rules') }} as rules on own.quantity = rules.quantity
    where own.variant is null
),

exclusions as (
    select
        year,
        arg_max(reason, (drags, reason)) as reason
    from {{ ref('exclusion_summary') }}
    group by year
)

select
    compared.* exclude (closest),
    case
        when not compared.is_different then null
        when
            compared.closest is not null
            then coalesce(causes.cause, 'The scenario ' || compared.closest || ' comes closer')
        when
            compared.quantity = 'survey_biomass'
            then 'Which hauls are valid, or their swept areas: see survey_haul_audit'
        when compared.quantity = 'sample_size' and compared.ours > compared.published
            then 'Days that the working group excluded, or that its extract lacked'
        when compared.quantity = 'sample_size'
            then 'Days that we exclude, most that year for ' || coalesce(exclusions.reason, 'no reason')
        when compared.quantity = 'bycatch_threshold' then 'Which species count as declared bycatch, or which days'
        when compared.quantity = 'hake_threshold' then 'The allocation of landed hake to drags, or which days count'
        when abs(compared.our_slope_pct - compared.published_slope_pct) > trend.tolerance
            then
                format(
                    'The trend differs: {:+.1f}% a year, against a published {:+.1f}%',
                    compared.our_slope_pct, compared.published_slope_pct
                )
        when exists (
            select 1 from compared as cells
            where cells.quantity = 'sample_size' and cells.year = compared.year and cells.is_different
        ) then 'The days used: the sample sizes of this year differ too'
        else 'The sizes or the species split, or the years fitted'
    end as likely_cause
from compared
left join {{ ref('comparison_rules') }} as trend on trend.quantity = 'cpue_trend'
left join {{ ref('difference_causes') }} as causes on compared.closest = causes.variant
left join exclusions on compared.year = exclusions.year
order by compared.quantity, compared.series, compared.year
