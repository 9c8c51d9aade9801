{#
    Rows that repeat others in all but one label, more often than chance allows. It gives a row for each such part.

    `rows` has check_name, part (such as a year), label, content, control, source_file and source_line. Two rows are alike
    if they agree in `content` and `control`, and differ in `label`. Chance would make two rows of one content agree in
    `control` as often as any two rows of their part do. So rounded catches give no false alarm.
#}
{% macro repeats_beyond_chance(rows) -%}
    with alike as (
        select check_name, content, control from {{ rows }}
        group by all
        having min(label) != max(label)
    ),

    twins as (
        select own.*, first_value(own) over (partition by check_name, content, control order by part, source_file, source_line) as original
        from {{ rows }} as own
        semi join alike using (check_name, content, control)
    ),

    repeats as (
        select
            check_name,
            part,
            count(*) as repeats,
            list(distinct label order by label) as labels,
            list(distinct original.label order by original.label) as original_labels,
            list((source_file, source_line)) as places,
            min((source_file, source_line)) as first_row,
            arg_min(original, (source_file, source_line)) as original
        from twins
        where label != original.label
        group by check_name, part
    ),

    suspects as (
        select own.* from {{ rows }} as own
        semi join (
            select check_name from repeats inner join {{ ref('quality_checks') }} using (check_name) where repeats >= min_rows
        ) as many using (check_name)
    ),

    controls as (
        select check_name, part, sum(same) as all_rows, sum(same * (same - 1)) / greatest(1, all_rows * (all_rows - 1)) as chance
        from (select check_name, part, control, count(*) as same from suspects group by all)
        group by check_name, part
    ),

    by_content as (
        select check_name, content, part, sum(same) as same, sum(same ^ 2) as squares
        from (select check_name, content, part, label, count(*) as same from suspects group by all)
        group by all
    ),

    -- The pairs that differ in their label: those within a part, and those with the earlier parts.
    pairs as (
        select check_name, part, sum((same ^ 2 - squares) / 2 + same * earlier) as pairs
        from (select *, sum(same) over (partition by check_name, content order by part) - same as earlier from by_content)
        group by check_name, part
    )

    select
        repeats.* exclude (first_row),
        repeats.first_row[1] as source_file,
        repeats.first_row[2] as source_line,
        repeats.repeats / controls.all_rows as share,
        checks.upper as share_limit,
        rules.chance_ratio * coalesce(pairs.pairs, 0) * controls.chance as allowed
    from repeats
    inner join controls using (check_name, part)
    left join pairs using (check_name, part)
    inner join {{ ref('quality_checks') }} as checks using (check_name)
    cross join {{ ref('quality_rules') }} as rules
    where repeats.repeats >= checks.min_rows + allowed + 3 * sqrt(allowed)
{%- endmacro %}

{# Each row that repeats another, from the result of repeats_beyond_chance. #}
{% macro repeated_rows(repeats) -%}
    select check_name, part, place[1] as source_file, place[2] as source_line
    from (select check_name, part, unnest(places) as place from {{ repeats }})
{%- endmacro %}
