models:
  - name: excluded_drags
    description: >-
      The drags that the working group excluded. The calculation treats them as if they had not been logged.

  - name: drags_in_force
    description: >-
      The drags that the calculation starts from: all that were read, except those that the working group
      excluded.

  - name: excluded_hauls
    description: The hauls that the working group excluded. They count as invalid hauls.

  - name: index_values
    description: The surveys' estimates and the years of CPUE that a row of exclusions can match.
    columns:
      - {name: species, description: The species. A survey can have any.}
      - {name: coast, description: The coast. A CPUE can also be combined.}

  - name: excluded_values
    description: The index values that the working group excluded. The control rule does not use them.
