select * from {{ python_result(ref('tac_analysis'), 'by_series') }}
