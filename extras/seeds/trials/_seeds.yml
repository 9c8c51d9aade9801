seeds:
  - name: stock_biology
    description: >
      Growth, mortality, maturity and steepness from Rademeyer and Butterworth's 2008 assessment, as the RAM
      Legacy database holds it. The selectivities are this project's own.
    config:
      column_types:
        species: varchar
        max_age: integer
        linf_cm: double
        kappa: double
        t0: double
        weight_a_g: double
        weight_b: double
        catch_weight_lead: double
        young_mortality: double
        old_mortality: double
        young_to_age: integer
        old_from_age: integer
        mature_age: integer
        steepness: double
        selected_age: double
        surveyed_age: double
        selectivity_width: double
        selectivity_fall: double
        falls_after_age: integer
    columns:
      - name: species
        description: '{{ doc("species") }}'
      - name: max_age
        description: The age of the plus group, in years.
      - name: linf_cm
        description: L∞ of the von Bertalanffy curve, in cm.
      - name: kappa
        description: Its κ, per year.
      - name: t0
        description: Its t₀, in years.
      - name: weight_a_g
        description: a, in a weight of a × L^b grams at L cm.
      - name: weight_b
        description: b, in a weight of a × L^b grams at L cm.
      - name: catch_weight_lead
        description: The catch and the indices take weights this many years into each age.
      - name: young_mortality
        description: Natural mortality up to young_to_age, per year.
      - name: old_mortality
        description: Natural mortality from old_from_age, per year. It is linear between the two ages.
      - name: young_to_age
        description: See young_mortality, in years.
      - name: old_from_age
        description: See old_mortality, in years.
      - name: mature_age
        description: The age from which all fish spawn, in years.
      - name: steepness
        description: Recruitment at a fifth of K, as a fraction of that at K.
      - name: selected_age
        description: The age at which the fishery selects half, in years.
      - name: surveyed_age
        description: The age at which the surveys select half, in years.
      - name: selectivity_width
        description: The scale of both logistic curves, in years.
      - name: selectivity_fall
        description: The fall in the log of both, for each year after falls_after_age.
      - name: falls_after_age
        description: See selectivity_fall, in years.

  - name: operating_models
    description: >
      The reference set, and a more and a less depleted set with the same biology. The reference set's depletion is
      that of Rademeyer and Butterworth's 2008 assessment. The rest is this project's own.
    config:
      column_types:
        operating_model: varchar
        species: varchar
        natural_mortality: double
        steepness: double
        depletion: double
        depletion_year: integer
        has_every_split: boolean
        model_set: varchar
        weight: double
    columns:
      - name: operating_model
        description: Its name. One must be base.
      - name: species
        description: '{{ doc("species") }}'
      - name: natural_mortality
        description: Natural mortality at every age, per year. Blank for that of stock_biology.
      - name: steepness
        description: Steepness, as a fraction. Blank for that of stock_biology.
      - name: depletion
        description: The median of the prior on spawning biomass divided by K. Blank for no prior.
      - name: depletion_year
        description: The year that the prior is for.
      - name: has_every_split
        description: True if it is fitted to each alternative catch history, and not only the first.
      - name: model_set
        description: The set that the model belongs to. Blank means reference_set.
      - name: weight
        description: Its weight in that set. The runs are shared in proportion to the weights. Blank means 1.

  - name: robustness_trials
    description: The futures that each candidate is tried in.
    config:
      column_types:
        trial: varchar
        survey_interval_years: integer
        creep_pct: double
        k_change_pct: double
        k_change_years: integer
        recruitment_rho: double
        survey_change_pct: double
        operating_model: varchar
        description: varchar
    columns:
      - name: trial
        description: Its name. One must be reference_set.
      - name: survey_interval_years
        description: Years from one survey to the next; 0 for no surveys.
      - name: creep_pct
        description: The unseen rise in the fleet's catchability, in percent a year.
      - name: k_change_pct
        description: The change in K, in percent.
      - name: k_change_years
        description: The years over which it comes about.
      - name: recruitment_rho
        description: The autocorrelation of the future recruitment deviations, from 0 to 0.95. Blank means 0.
      - name: survey_change_pct
        description: The unseen change in the surveys' catchability from the first TAC's year, in percent. Blank means 0.
      - name: operating_model
        description: The set of operating models to run on, or the name of one model. Blank means the reference set.
      - name: description
        description: The trial, in words.

  - name: trial_rules
    description: The constants of the assessment and the trials, in one row. They are this project's own.
    config:
      column_types:
        projection_years: integer
        catch_years: integer
        limit_year: integer
        recent_years: integer
        recruitment_sd: double
        deviation_lead_years: integer
        catch_cv: double
        depletion_sd: double
        min_cpue_sd: double
        min_survey_sd: double
        max_harvest_rate: double
        starts: integer
        min_index_years: integer
        min_rho_pairs: integer
        assumed_rho: double
        max_rho: double
        max_residual: double
        least_peak_catch_t: double
        most_peak_catch_t: double
        max_catch_step: double
        max_catch_over_tac: double
        max_first_catch: double
        example_runs: integer
        cpue_lag_years: integer
        survey_lag_years: integer
        max_catch_difference: double
        max_catch_off_tac: double
        breach_chance: double
        joint_false_alarm_rate: double
        false_alarm_margin: double
    columns:
      - name: projection_years
        description: The years of a projection.
      - name: catch_years
        description: The years that the mean catch, the TAC's variation and the recovery of CPUE are taken over.
      - name: limit_year
        description: >
          The year whose spawning biomass is the limit reference point (Rademeyer et al. 2010, Appendix D).
      - name: recent_years
        description: The years that set the ratio of the species' harvest rates, and the CPUE to recover from.
      - name: recruitment_sd
        description: SD of the log recruitment deviations.
      - name: deviation_lead_years
        description: The deviations start this many years before the first index.
      - name: catch_cv
        description: CV of a year's catch, as a fraction.
      - name: depletion_sd
        description: SD of the lognormal prior on depletion.
      - name: min_cpue_sd
        description: The least SD of log CPUE.
      - name: min_survey_sd
        description: The least SD of a log survey estimate, beyond its sampling error.
      - name: max_harvest_rate
        description: The largest fraction of the exploitable biomass that a year's catch can take.
      - name: starts
        description: The starting points of each fit, up to 8.
      - name: min_index_years
        description: A series with fewer years is neither fitted nor simulated.
      - name: min_rho_pairs
        description: With fewer pairs of successive years, the autocorrelation of CPUE is assumed.
      - name: assumed_rho
        description: The value that is then assumed.
      - name: max_rho
        description: The largest autocorrelation that is simulated.
      - name: max_residual
        description: A standardised residual beyond this gets a warning.
      - name: least_peak_catch_t
        description: The largest year's catch of a hake fishery is above this, in tonnes.
      - name: most_peak_catch_t
        description: And it is below this, in tonnes.
      - name: max_catch_step
        description: A catch that changes by more than this factor in a year is taken for another unit.
      - name: max_catch_over_tac
        description: So is one that differs from its TAC, or from catch_history, by more than this factor.
      - name: max_first_catch
        description: A first catch above this fraction of the largest suggests that the fishery started earlier.
      - name: example_runs
        description: The single runs that are published for each candidate.
      - name: cpue_lag_years
        description: When a TAC is set, the newest CPUE is this many years older than the TAC's year.
      - name: survey_lag_years
        description: When a TAC is set, the newest survey is this many years older than the TAC's year.
      - name: max_catch_difference
        description: annual_catches gets a warning if it differs from catch_history by more than this fraction.
      - name: max_catch_off_tac
        description: If catch_history has only the TAC, a catch gets a warning if it differs by more than this fraction.
      - name: breach_chance
        description: The limit is breached if at least this fraction of the runs start below it.
      - name: joint_false_alarm_rate
        description: The fraction of normal years in which the joint indicator should fire.
      - name: false_alarm_margin
        description: The trials warn if the measured fraction differs from joint_false_alarm_rate by more than this.
