{% set masses = ['hake_kg'] + hake_columns().split() + non_hake_columns().split() %}

with both_forms as (
    select
        min((source_file, source_line)) as first_row,
        'drags has a mass, but drag_catches is supplied too. Remove the masses from drags, or remove drag_catches.'
            as cause
    from {{ source('inputs', 'drags') }}
    where {{ is_by_product() }} and greatest({{ masses | join(', ') }}) > 0
    union all
    select
        min((source_file, source_line)) as first_row,
        'landings has rows, but landing_catches is supplied too. Remove one of the two tables.' as cause
    from {{ source('inputs', 'landings') }}
    where exists (select 1 from {{ source('inputs', 'landing_catches') }})
    union all
    select
        min((source_file, source_line)) as first_row,
        'landing_catches has rows, but drag_catches has none. Supply drag_catches, or remove landing_catches.' as cause
    from {{ source('inputs', 'landing_catches') }}
    where not {{ is_by_product() }}
),

unknown_codes as (
    {% for table in ['drag_catches', 'landing_catches'] %}
        select
            product_code,
            source_file,
            source_line
        from {{ source('inputs', table) }}
        anti join {{ source('inputs', 'product_codes') }} using (product_code)
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

causes as (
    select * from both_forms
    union all
    select
        min((source_file, source_line)) as first_row,
        format(
            'the product code {} is not in product_codes (rows with it: {}). Add its category and its factor there. ',
            product_code, count(*)
        ) || {{ row_to_add("'If it is no catch'", 'product_codes', {
            'product_code': 'product_code', 'category': "'ignore'", 'raising_factor': 'null',
        }) }} as cause
    from unknown_codes
    group by product_code
    union all
    select
        (source_file, source_line) as first_row,
        format('the product code {} has no raising_factor. For whole fish, give 1.', product_code) as cause
    from {{ source('inputs', 'product_codes') }}
    where raising_factor is null and category != 'ignore'
    union all
    select
        min((catches.source_file, catches.source_line)) as first_row,
        format('the drag {} is not in drags. Add the drag, or remove its catches.', catches.drag_id) as cause
    from {{ source('inputs', 'drag_catches') }} as catches
    anti join {{ source('inputs', 'drags') }} using (drag_id)
    group by catches.drag_id
    union all
    -- The reader allows a rejected row to repeat a key.
    select
        min((source_file, source_line)) filter (where is_rejected) as first_row,
        format('another row has the drag_id {} too, so its catches cannot be placed. Remove one.', drag_id) as cause
    from {{ source('inputs', 'drags') }}
    where
        {{ is_by_product() }}
        and drag_id in (
            select rejected.drag_id from {{ source('inputs', 'drags') }} as rejected
            where rejected.is_rejected
        )
    group by drag_id
    having count(*) > 1
)

select format('{}, line {}: {}', first_row[1], first_row[2], cause) as problem
from causes
where first_row is not null
order by first_row
