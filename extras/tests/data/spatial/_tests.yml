data_tests:
  - name: spatial_tables_keep_their_rules
    description: A table of the spatial indices breaks a rule that its YAML declares.
