select * from {{ python_result(ref('tacs_without_exclusions'), 'effects') }}
