hake_omp:
  # Two characters in the output folder's name need another target.
  # dbt-duckdb reads `path` as a URL, and so stops at a #. DuckDB cannot write a database below a ?.
  target: >-
    {%- set output = env_var('HAKE_OMP_OUTPUT', '') -%}
    {{ 'in_memory' if '?' in output else 'attached' if '#' in output else 'work' }}
  outputs:
    work: &work
      type: duckdb
      # dbt works here. Only a complete, tested build is copied to hake.duckdb.
      path: &database "{{ env_var('HAKE_OMP_OUTPUT', '') or 'output' }}/.work/work.duckdb"
      threads: 2
      plugins:
        - module: hake_omp.refresh.plugin
          alias: hake_omp
      config_options:
        autoinstall_known_extensions: false
    # The hake-omp command runs dbt in .work/target. With one path for every output folder, dbt can reuse its parse.
    command:
      <<: *work
      path: ../work.duckdb
    attached:
      <<: *work
      path: ":memory:"
      database: work
      attach:
        - {path: *database, alias: work}
    in_memory:
      <<: *work
      path: ":memory:"
