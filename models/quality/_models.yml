models:
  - name: notices
    description: Counts of everything that was set aside, assumed or left empty, for the data_quality table.
