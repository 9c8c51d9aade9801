-- For each coast: how long the split's last effect has been carried forward, and what the surveys say of it.

with tabled as (
    select
        coast,
        max(year) as last_tabled_year
    from {{ ref('split_years_in_force') }}
    group by coast
),

measured as (
    {{ typed_rows(ref('split_fit'), 'coasts', {
        'coast': 'varchar', 'is_by_size': 'boolean', 'first_year': 'integer', 'last_year': 'integer',
        'recent_shift_m': 'double', 'recent_se_m': 'double', 'problem': 'varchar',
    }) }}
),

priced as (
    select
        tacs.unconstrained_t - own.unconstrained_t as effect_t,
        tacs.is_substantial_before_limits as is_substantial
    from {{ ref('sensitivity_tac') }} as tacs
    cross join {{ ref('tac_recommendation') }} as own
    where tacs.scenario = 'split_from_surveys'
)

select
    tabled.*,
    cast(greatest(0, (select max(year) from {{ ref('cpue_index') }}) - tabled.last_tabled_year) as integer)
        as years_carried,
    measured.* exclude (coast, problem),
    abs(measured.recent_shift_m) > rules.split_clear_ses * measured.recent_se_m as is_clear,
    priced.effect_t,
    case
        when is_clear and priced.is_substantial and measured.is_by_size then 'raised'
        when not is_clear or (is_clear and not priced.is_substantial) then 'passed'
        else 'not assessed'
    end as status,
    case
        when measured.coast is null then 'There are no survey hauls that record both species and their depth'
        when is_clear and priced.effect_t is null
            then 'The shift is clear, but it cannot be priced without logbooks and a TAC'
        when is_clear and priced.is_substantial and not measured.is_by_size
            then 'The survey has no sizes, and a shift cannot be told from a strong year class'
        else measured.problem
    end as problem
from tabled
cross join {{ ref('review_rules') }} as rules
left join measured on tabled.coast = measured.coast
left join priced on true
order by tabled.coast desc
