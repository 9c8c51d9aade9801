select * from {{ python_result(ref('spatial_fit'), 'checks') }}
