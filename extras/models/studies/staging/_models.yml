models:
  - name: stg_south_lobster_sets
    description: South Coast lobster sets. A rejected row stays, marked.

  - name: stg_south_lobster_landings
    description: The landed mass of each South Coast lobster trip (kg).

  - name: stg_south_lobster_vessels
    description: The dates on which each South Coast lobster vessel's devices were installed.

  - name: stg_west_lobster_catches
    description: West Coast lobster records. A rejected row stays, marked.

  - name: stg_vessel_characteristics
    description: The hake trawlers' lengths, propellers and nozzles.
