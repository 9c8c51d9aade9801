-- A landing is unmapped if its hake cannot be traced to sizes in its drags (Rademeyer and Glazer 2006,
-- Appendix B, scenarios 1 to 4). OMP-2006 excludes it, and OMP-2010 recovers it. OMP-2010 excludes for good
-- the landings of one drag or with no hake (Rademeyer et al. 2010, section B1, exclusions 1 and 6).

with drag_totals as (
    select
        landing_id,
        cast(year(min(drag_date)) as integer) as year,
        min(vessel_code) as vessel_code,
        min(company_code) as company_code,
        count(*) as drags,
        sum(logged_kg) as logged_kg,
        sum(small_kg + medium_kg + large_kg) as sized_kg,
        sum(large_kg) as large_kg,
        sum(small_kg + medium_kg + large_kg + pq_kg + ungraded_kg + fillet_kg) as categories_kg,
        sum(if(has_sizes, small_kg + medium_kg + large_kg + pq_kg + ungraded_kg, 0)) as gradable_kg
    from {{ ref('drags_completed') }}
    group by landing_id
),

with_dummy_drag as (
    select
        drag_totals.*,
        landings.landed_hake_kg,
        landings.source_file,
        landings.source_line,
        landings.is_rejected is true as is_rejected,
        landings.is_mismatched,
        coalesce(landings.dne_sized_kg, 0) as dne_sized_kg,
        coalesce(landings.dne_fillet_kg, 0) as dne_fillet_kg,
        coalesce(landings.dne_pq_kg, 0) as dne_pq_kg,
        coalesce(landings.dne_unsized_kg, 0) as dne_unsized_kg,
        coalesce(landings.dne_sized_kg + landings.dne_fillet_kg + landings.dne_pq_kg + landings.dne_unsized_kg, 0)
            as dne_kg
    from drag_totals
    left join {{ ref('stg_landings') }} as landings on drag_totals.landing_id = landings.landing_id
),

screened as (
    select
        landings.*,
        rules.recovers_unmapped_landings,
        {{ reasons({
            'landing_rejected': 'landings.is_rejected',
            'landing_single_drag': 'landings.drags < rules.min_drags_per_landing',
            'landing_no_hake': 'rules.excludes_landings_without_hake and landings.logged_kg = 0',
        }) }} as final_reasons,
        {{ reasons({
            'landing_no_sized_hake': 'landings.sized_kg = 0',
            'landing_dne_fillets': 'landings.dne_fillet_kg > 0',
            'landing_dne_pq_no_large': 'landings.dne_pq_kg > 0 and landings.large_kg = 0',
            'landing_dne_sized_hake': 'landings.dne_sized_kg > 0',
            'landing_codes_mismatched': 'landings.is_mismatched',
        }) }} as unmapped_reasons
    from with_dummy_drag as landings
    cross join {{ ref('rules_in_force') }} as rules
)

select
    * exclude (is_rejected, is_mismatched, recovers_unmapped_landings, final_reasons),
    logged_kg + dne_kg as held_kg,
    coalesce(landed_hake_kg, held_kg) as landed_kg,
    nullif(landed_hake_kg, 0) / nullif(held_kg, 0) as landed_over_logged,
    if(recovers_unmapped_landings, final_reasons, final_reasons || unmapped_reasons) as exclusion_reasons,
    case
        when len(final_reasons) > 0 then 'excluded'
        when len(unmapped_reasons) = 0 then 'mapped'
        when recovers_unmapped_landings then 'recovered'
        else 'excluded'
    end as treatment
from screened
