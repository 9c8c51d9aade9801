models:
  - name: split_hauls
    description: Capensis's share of the hake in each survey haul, by size if the categories are sizes.

  - name: split_shifts
    description: The metres by which each scenario moves the boundary between the species.

  - name: split_days
    description: The hake of each day that each scenario moves from paradoxus to capensis, in kg.
