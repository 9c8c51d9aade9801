# A private model can be read only from its own group. So the calculation cannot read the review's.
groups:
  - name: calculation
    description: The official calculation, from the inputs to the TAC. Each step is in a paper.
    owner: {name: hake-omp maintainers}
  - name: review
    description: The checks, sensitivities, diagnostics and intervals. They read the calculation, and never alter it.
    owner: {name: hake-omp maintainers}
