select * from {{ python_result(ref('study_results'), 'nominal') }}
