select * exclude (logbook_version, is_tac_wanted) from {{ ref('run_settings') }}
