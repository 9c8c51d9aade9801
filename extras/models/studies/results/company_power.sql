select * from {{ python_result(ref('study_results'), 'company_power') }}
