select * from {{ python_result(ref('candidate_set'), 'candidates') }}
