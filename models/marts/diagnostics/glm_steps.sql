select * from {{ python_result(ref('cpue_diagnostics'), 'steps') }}
