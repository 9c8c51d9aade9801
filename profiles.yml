hake_omp:
  target: work
  outputs:
    work:
      type: duckdb
      # dbt works here. Only a complete, tested build is copied to hake.duckdb.
      path: "{{ env_var('HAKE_OMP_OUTPUT', '') or 'output' }}/.work/work.duckdb"
      threads: 2
      plugins:
        - module: hake_omp.refresh.plugin
          alias: hake_omp
      config_options:
        autoinstall_known_extensions: false
