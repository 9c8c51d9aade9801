groups:
  - name: side_branches
    description: The trials, the spatial indices and the studies. They read the calculation, and never alter it.
    owner: {name: hake-omp maintainers}
