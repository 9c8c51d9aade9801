{{ config(group='review') }}

select
    format(
        '{} has bounds from a SIMULATED stock, first on line {}. The other inputs are not simulated. '
        || 'Remove the file, or replace it with the one from trials on your own data.',
        bounds.source_file, min(bounds.source_line)
    ) as problem
from {{ ref('stg_indicator_bounds') }} as bounds
cross join {{ ref('run_settings') }} as settings
where (bounds.is_demo or ends_with(bounds.run_id, '_demo')) and not settings.is_demo
group by bounds.source_file
