select format('{}, {}: {}.', operating_model, species, failure) as problem
from {{ ref('assessment_fits') }}
where
    not converged and not exists (
        select 1 from {{ ref('assessment_fits') }} as fits
        group by fits.operating_model
        having bool_and(fits.converged)
    )
union all
select candidate || ': ' || failure as problem
from {{ ref('trial_candidates') }}
qualify count(failure) over () = count(*) over ()
union all
select record ->> 'problem' as problem
from {{ result_rows(ref('candidate_set'), 'problems') }}
