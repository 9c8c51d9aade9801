seeds:
  - name: spatial_rules
    description: The settings of the spatial index of hake. They are this project's own.
    config:
      column_types:
        cell_degrees: double
        map_cell_degrees: double
        cutoff_km: double
        periods: integer
        agreement_pct: double
    columns:
      - name: cell_degrees
        description: The side of a cell of the grid, in degrees.
      - name: map_cell_degrees
        description: The side of a square of the maps, in degrees.
      - name: cutoff_km
        description: The distance between the mesh's vertices where there are data, in km.
      - name: periods
        description: The maps divide the years into this many periods.
      - name: agreement_pct
        description: Two indices agree if, each over its mean, their root mean square difference is at most this many percent.

  - name: field_check_limits
    description: The named checks of a fit with random fields. The limits are this project's own.
    config:
      column_types:
        check_name: varchar
        measures: varchar
        lower_limit: double
        upper_limit: double
        remedy: varchar
    columns:
      - name: check_name
        description: Name of the check.
      - name: measures
        description: What is measured.
      - name: lower_limit
        description: The lowest value that passes. Blank for none.
      - name: upper_limit
        description: The highest value that passes. Blank for none.
      - name: remedy
        description: What to do if it fails.
