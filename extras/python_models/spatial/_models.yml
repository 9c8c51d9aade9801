models:
  - name: spatial_fit
    config:
      meta:
        results: [index, checks, cells, notes]
    description: The fits with random fields, to the logbooks and to each coast's surveys.

  - name: spatial_outcomes
    config:
      meta:
        results: [tacs]
    description: The control rule on the spatial indices.
