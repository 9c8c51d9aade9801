{#
    Whether `rows` repeat one another more often than chance allows, in any year. It gives one row if so, and else none.

    Rows are alike if they agree in year, `content` and `control`. Shuffling `control` between the rows shows how many
    chance makes alike. Only rows with `is_counted` are counted. Each row also has its source_file and source_line.
#}
{% macro repeats_beyond_chance(rows, check_name) -%}
    with paired as materialized (
        select * from {{ rows }}
        positional join (select control as shuffled from {{ rows }} order by hash(source_file, source_line))
    ),

    by_year as (
        select
            count(*) as all_rows,
            count(*) filter (where is_counted) - count(distinct hash(content, control)) filter (where is_counted) as repeats,
            count(*) filter (where is_counted) - count(distinct hash(content, shuffled)) filter (where is_counted)
                as by_chance
        from paired
        group by year
    ),

    verdict as (
        select sum(repeats) as repeats
        from by_year
        cross join {{ limits_of(check_name) }} as limits
        having
            sum(repeats) > 2 * sum(by_chance)
            and bool_or((repeats - by_chance) / all_rows > limits.upper and repeats - by_chance > 4)
    )

    select verdict.repeats, paired.source_file, paired.source_line
    from paired
    cross join verdict
    where paired.is_counted
    qualify row_number() over (partition by year, content, control order by source_file, source_line) = 2
    order by paired.source_file, paired.source_line
    limit 1
{%- endmacro %}
