-- Without a fitted model in the reference set, there is nothing to compare the candidates in.

select format('{}, {}: {}.', operating_model, species, failure) as problem
from {{ ref('assessment_fits') }}
where
    not converged and not exists (
        select 1 from {{ ref('trial_models') }} as members
        where members.trial = 'reference_set' and members.share > 0
    )
union all
select candidate || ': ' || failure as problem
from {{ ref('trial_candidates') }}
qualify count(failure) over () = count(*) over ()
union all
select record ->> 'problem' as problem
from {{ result_rows(ref('candidate_set'), 'problems') }}
