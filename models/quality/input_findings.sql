-- The findings that need no fit. `hake-omp check` shows these, and so does a build whose fit or TAC fails.

{{ judged(ref('raised_by_inputs')) }}
