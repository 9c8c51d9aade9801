select * from {{ python_result(ref('cpue_fit'), 'statistics') }}
