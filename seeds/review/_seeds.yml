seeds:
  - name: projection_bounds
    description: >-
      The 95% intervals projected under OMP-2010 (Rademeyer et al. 2010, Table E1). CPUE and recruitment are
      relative to 2009, as the text says; the last column is read as the south coast; surveys are in tonnes.
      Extend or replace rows here, or in an indicator_bounds input table.
    config:
      meta: {key: [procedure, check_name, species, year]}
      column_types:
        procedure: varchar
        check_name: varchar
        species: varchar
        year: integer
        lower_bound: double
        upper_bound: double
    columns:
      - name: procedure
        description: "{{ doc('procedure') }}"
      - name: check_name
        description: The indicator that the bounds are for.
      - name: species
        description: "{{ doc('species') }}"
      - name: year
        description: "{{ doc('year') }}"
      - name: lower_bound
        description: >-
          Lower bound: a ratio for CPUE and recruitment, tonnes for surveys, percent for discrepancies.
      - name: upper_bound
        description: Upper bound, in the same unit.

  - name: review_rules
    description: >-
      The first four values are from Appendices D and E of Rademeyer et al. (2010). The rest are this
      project's own.
    config:
      column_types:
        substantial_pct: double
        reference_year: integer
        assessment_interval_years: integer
        revision_interval_years: integer
        split_baseline_years: integer
        split_drift_points: double
        retrospective_years: integer
        draws: integer
        random_seed: integer
        other_companies_from_year: integer
        usual_coverage: double
        joint_years: integer
        split_recent_years: integer
        split_clear_ses: double
        news_sds: double
        news_years: integer
        catch_gap_pct: double
    columns:
      - name: news_sds
        description: A series fell or rose if its latest change is over this many SDs of its earlier ones.
      - name: news_years
        description: A series needs this many earlier years to show a clear change or a record.
      - name: split_recent_years
        description: The surveys' recent shift in the species boundary is their mean over this many years.
      - name: split_clear_ses
        description: That shift is clear if it is this many standard errors. 2.24 gives a chance of 5% over two coasts.
      - name: substantial_pct
        description: A change in the TAC above this is substantial, in percent.
      - name: reference_year
        description: The year that CPUE and recruitment are relative to in Table E1.
      - name: assessment_interval_years
        description: Years between in-depth assessments.
      - name: revision_interval_years
        description: Years between revisions of the procedure.
      - name: split_baseline_years
        description: Number of earlier years that the species split is compared with.
      - name: split_drift_points
        description: A larger drift in M. paradoxus's share is raised, in percentage points.
      - name: catch_gap_pct
        description: Catches that differ from their TACs by more than this, in two years of three, are raised. In percent.
      - name: retrospective_years
        description: Number of years that the retrospective takes off.
      - name: draws
        description: Number of draws behind the TAC's interval.
      - name: random_seed
        description: Their seed.
      - name: other_companies_from_year
        description: The first year in which the all_companies scenario adds any (Glazer and Butterworth 2009).
      - name: usual_coverage
        description: The fraction of normal years that bounds cover, unless they give another. It is that of Appendix D.
      - name: joint_years
        description: The number of years that the joint indicator averages. Run the trials again if you change it.

  - name: review_questions
    description: >-
      The matters that Appendix D of Rademeyer et al. (2010), sections 1.1, 1.2 and 2.1, leaves to the
      working group's judgement.
    config:
      column_types:
        position: integer
        review: varchar
        question: varchar
        evidence: varchar
    columns:
      - name: position
        description: Order in the checklist.
      - name: review
        description: The review at which it is asked.
      - name: question
        description: The matter to judge.
      - name: evidence
        description: The tables, or the outside work, that help to judge it.

  - name: fit_check_limits
    description: >-
      The named checks of a fit. The limits are this project's rules of thumb; a failure stops nothing.
    config:
      column_types:
        check_name: varchar
        measures: varchar
        lower_limit: double
        upper_limit: double
        remedy: varchar
        general_remedy: varchar
    columns:
      - name: check_name
        description: Name of the check.
      - name: measures
        description: The quantity that it judges.
      - name: lower_limit
        description: Lowest passing value, in that quantity's unit. Blank for none.
      - name: upper_limit
        description: Highest passing value, in that quantity's unit. Blank for none.
      - name: remedy
        description: What to do about a failure in the hake index.
      - name: general_remedy
        description: What to do about a failure in any other fishery, as the command standardise says it.

  - name: readings
    description: The doubtful rules of the papers. A setting switches between the two interpretations of each.
    config:
      meta: {key: [reading]}
      column_types:
        reading: varchar
        one_way: varchar
        other_way: varchar
        doubt: varchar
    columns:
      - name: reading
        description: The setting.
      - name: one_way
        description: Its default.
      - name: other_way
        description: Its other value.
      - name: doubt
        description: What is in doubt.

  - name: scenario_families
    description: >-
      The scenarios that do not use the papers' lognormal model. Each fits the day's CPUE itself, with a log link.
    config:
      column_types:
        scenario: varchar
        family: varchar
    columns:
      - name: scenario
        description: Name of the scenario.
      - name: family
        description: A family of the model file, such as poisson or tweedie.

  - name: scenarios
    description: >-
      The five sensitivity tests of Glazer and Butterworth (2009), their larger areas, and this project's own. A blank
      delta_fraction or area_set is the procedure's own.
    config:
      meta: {key: [scenario]}
      column_types:
        scenario: varchar
        fleet: varchar
        drops_zeros: boolean
        delta_fraction: double
        effort_step_min: double
        area_set: varchar
        excluded_area: varchar
        description: varchar
    columns:
      - name: scenario
        description: Name of the scenario.
      - name: fleet
        description: "{{ doc('fleet') }}"
      - name: drops_zeros
        description: True to leave out the days on which the species' CPUE is zero.
      - name: delta_fraction
        description: δ, as a fraction of the species' mean daily CPUE.
      - name: effort_step_min
        description: Width of the steps of effort as a factor, in minutes. Blank for no such factor.
      - name: area_set
        description: "{{ doc('area_set') }}"
      - name: excluded_area
        description: An area to leave out of the sum, though not out of the fit.
      - name: description
        description: The scenario, in words.

  - name: scenario_splits
    description: The scenarios that move the boundary between the species. Their sizes are this project's own.
    config:
      column_types:
        scenario: varchar
        shift_m: double
        last_years: integer
    columns:
      - name: scenario
        description: Its name in scenarios.
      - name: shift_m
        description: >-
          The metres added to the year effect of every size. A positive shift gives more capensis. Blank takes the surveys'
          shifts, in the years after the split's table.
      - name: last_years
        description: The shift applies in this many of the last years of the logbooks.
