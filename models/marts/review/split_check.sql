select * from {{ python_result(ref('split_fit'), 'shifts') }}
