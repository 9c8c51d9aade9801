select * from {{ python_result(ref('tac_analysis'), 'interval') }}
