{#
    Results that their own raw data cannot support. The build and `standardise` both use these.

    Each macro takes the name of a table with one row for each record. Records are compared within their `series`.
    The limits are in the seed support_rules.
#}

{#
    Each `period` (a year or a survey) with no catch at all of something that is common in the other periods.
    `records` has series, period and catch. A catch that is unknown is null.
#}
{% macro periods_with_no_catch(records) -%}
    with periods as (
        select series, period, count(catch) as records, avg(cast(catch > 0 as double)) as share
        from {{ records }}
        group by series, period
    ),

    compared as (
        select *, median(nullif(share, 0)) over (partition by series) as usual_share from periods
    )

    select compared.* exclude (share)
    from compared
    cross join {{ ref('support_rules') }} as rules
    where share = 0 and usual_share >= rules.common_share and (1 - usual_share) ^ records < rules.chance
{%- endmacro %}

{#
    Each period whose zero masses, beside positive counts, hide a part of its catch. `records` has series, period, catch,
    counted, source_file and source_line. A few small fish can round to 0, so a zero is believed if the count would weigh
    less than the smallest mass on record. `missing_share` is the share of the period's catch that the others hide.
#}
{% macro zeros_beside_counts(records) -%}
    with weights as (
        select series, quantile_cont(catch / counted, 0.1) as light, median(catch / counted) as usual, min(catch) as smallest
        from {{ records }}
        where catch > 0 and counted > 0
        group by series
    ),

    marked as (
        select own.*, weights.usual, own.catch = 0 and own.counted * weights.light > weights.smallest as is_false
        from {{ records }} as own
        inner join weights using (series)
    ),

    periods as (
        select
            series,
            period,
            count(*) filter (where is_false) as records,
            sum(counted * usual) filter (where is_false) as missing,
            sum(catch) as recorded,
            min((source_file, source_line)) filter (where is_false) as first_row
        from marked
        group by series, period
    )

    select
        series,
        period,
        records,
        missing / (missing + recorded) as missing_share,
        first_row[1] as source_file,
        first_row[2] as source_line
    from periods
    where missing_share > (select rules.missing_share from {{ ref('support_rules') }} as rules)
{%- endmacro %}

{#
    Every year, with the months that it sampled beside those of the nearest other years. `records` has series, year, month
    and rate. A month with only a few stray records is not sampled. `is_partial` is null if there is no other year.

    `season_ratio` is how much the missing months alone would multiply the year's mean rate, to judge by the other years.
#}
{% macro months_sampled(records) -%}
    with months as (
        select series, year, month, count(*) as records, avg(rate) as rate
        from {{ records }}
        where month is not null
        group by series, year, month
    ),

    sampled as (
        select months.*, months.rate / nullif(avg(months.rate) over (partition by series, year), 0) as relative_rate
        from months
        cross join {{ ref('support_rules') }} as rules
        qualify records >= rules.stray_share * avg(records) over (partition by series, year)
    ),

    years as (
        select series, year, list(month order by month) as months from sampled
        group by series, year
    ),

    nearest as (
        select own.series, own.year, others.year as other_year, len(others.months) as months
        from years as own
        inner join years as others on own.series = others.series and own.year != others.year
        cross join {{ ref('quality_rules') }} as rules
        qualify
            row_number() over (partition by own.series, own.year order by abs(others.year - own.year), others.year)
            <= rules.baseline_years
    ),

    usual as (
        select series, year, median(months) as usual_months from nearest
        group by series, year
    ),

    seasons as (
        select
            years.series,
            years.year,
            list(distinct others.month order by others.month) filter (where not list_contains(years.months, others.month))
                as missing_months,
            sum(others.relative_rate * others.records) filter (where list_contains(years.months, others.month))
            / sum(others.records) filter (where list_contains(years.months, others.month))
            / (sum(others.relative_rate * others.records) / sum(others.records)) as season_ratio
        from years
        inner join nearest using (series, year)
        inner join sampled as others on years.series = others.series and nearest.other_year = others.year
        group by years.series, years.year
    )

    select
        series,
        year,
        len(years.months) as months,
        usual.usual_months,
        usual.usual_months + limits.lower as fewest_months,
        len(years.months) < fewest_months as is_partial,
        seasons.missing_months,
        seasons.season_ratio
    from years
    left join usual using (series, year)
    left join seasons using (series, year)
    cross join {{ limits_of('months_fished') }} as limits
{%- endmacro %}
