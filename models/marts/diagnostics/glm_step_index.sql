select * from {{ python_result(ref('cpue_diagnostics'), 'step_index') }}
