models:
  - name: assessment_fit
    config:
      meta:
        results: [fits, series, indices, residuals, estimates]
    description: Fits an age-structured production model to each species, for each operating model.

  - name: trial_futures
    description: >
      Each run's starting stock and random numbers, for each set of operating models and each species. They are
      drawn once, here, so every candidate meets the same futures.

  - name: candidate_set
    config:
      meta:
        results: [candidates, problems, missed]
    description: Finds which candidates can start, and tunes those that have a target.

  - name: trial_runs
    description: >
      The closed loop: every run of every candidate and trial, with the product's own control rule.

  - name: threshold_runs
    description: >
      Further runs of the reference set, under the procedure in force. They only set the threshold of the joint
      indicator, so that its false alarms and its power can be measured on other runs.
