-- Raising factors that no product has, and landings whose weighed hake is far from the skipper's estimates.

with codes as (
    select
        *,
        product_code in (select products.product_code from {{ ref('landing_products') }} as products) as is_used
    from {{ ref('stg_product_codes') }}
    where category != 'ignore'
),

landings as (
    select
        landing_id,
        year,
        min((source_file, source_line)) filter (where weighed_kg > 0) as first_row,
        sum(live_kg) as weighed_live_kg,
        sum(estimated_kg * raising_factor) as estimated_live_kg,
        weighed_live_kg / estimated_live_kg as ratio,
        landing_id in (select used.landing_id from {{ ref('landings_in_use') }} as used) as is_used
    from {{ ref('landing_products') }}
    semi join {{ ref('landing_screens') }} using (landing_id)
    where is_hake
    group by landing_id, year
    having bool_or(weighed_kg > 0) and estimated_live_kg > 0
),

landing_limits as (
    select * from {{ limits_of('landing_against_estimates') }}
    union all
    select * from {{ limits_of('landing_far_from_estimates') }}
),

outside as (
    select
        limits.check_name,
        limits.severity,
        limits.lower as lower_limit,
        limits.upper as upper_limit,
        landings.*,
        count(*) over (partition by limits.check_name, landings.year) - 1 as others
    from landings
    cross join landing_limits as limits
    where landings.ratio not between limits.lower and limits.upper
)

{% for check_name, condition in [
    ('impossible_product_factor', 'true'), ('large_hake_factor', "starts_with(codes.category, 'hake')"),
] %}
    select
        limits.check_name,
        'cpue' as feeds,
        codes.product_code as code,
        codes.source_file,
        codes.source_line,
        codes.raising_factor as observed,
        limits.lower as lower_limit,
        limits.upper as upper_limit,
        not codes.is_used as has_no_effect,
        [
            case
                when codes.raising_factor = 0
                    then 'If another product already counts this fish, give it the category ignore.'
                when codes.raising_factor < 1
                    then format('If it is the yield, write {:.6g} in its place.', 1 / codes.raising_factor)
                when codes.raising_factor < 100
                    then format('If it is the yield in percent, write {:.6g} in its place.', 100 / codes.raising_factor)
                else format('If it is in percent, write {:.6g} in its place.', codes.raising_factor / 100)
            end
        ] as remedies
    from codes
    cross join {{ limits_of(check_name) }} as limits
    where {{ condition }} and (codes.raising_factor < limits.lower or codes.raising_factor > limits.upper)
    union all by name
{% endfor %}
-- Skippers often misjudge a catch, so a warning names only the worst landing of each year.
select
    check_name,
    'cpue' as feeds,
    landing_id,
    [year] as years,
    first_row[1] as source_file,
    first_row[2] as source_line,
    ratio as observed,
    lower_limit,
    upper_limit,
    not is_used as has_no_effect,
    format(
        'the weighed hake of this landing is {} kg when raised, but its drags'' estimates come to {} kg.{}',
        {{ amount('weighed_live_kg') }}, {{ amount('estimated_live_kg') }},
        if(others > 0, format(' Other such landings in {}: {}.', year, others), '')
    ) as description
from outside
qualify
    severity = 'error'
    or row_number() over (partition by check_name, year order by abs(ln(ratio)) desc, landing_id) = 1
