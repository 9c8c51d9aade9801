select * from {{ python_result(ref('assessment_fit'), 'series') }}
