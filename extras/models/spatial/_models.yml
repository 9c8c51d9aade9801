models:
  - name: spatial_days
    description: The vessel-days of the spatial model, with their positions.

  - name: spatial_hauls
    description: The survey samples of the spatial model, with their positions.

  - name: spatial_grid
    description: The cells that the spatial indices sum, with their shares of the official strata.

  - name: spatial_gaps
    description: The official strata that have no cell.

  - name: spatial_periods
    description: The periods of the maps.
