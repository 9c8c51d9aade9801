select * from {{ python_result(ref('tac_calculation'), 'series') }}
