select distinct
    kind as check_name,
    source_file,
    source_file as subject,
    list_prepend(source_file, facts) as facts,
    message as description,
    remedies,
    could_be_real
from {{ ref('stg_input_notices') }}
