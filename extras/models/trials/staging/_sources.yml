sources:
  - name: trials
    schema: raw
    config:
      meta: {side_branch: {allows_rejects: false}}
    description: The further inputs of the assessment and the trials. The annual refresh does not read them.
    tables:
      - name: annual_catches
        description: Each species' catch in every year since the fishery started.
        config:
          meta: {key: [year, species, split]}
        columns:
          - name: year
            data_type: integer
            description: '{{ doc("year") }}'
            config:
              meta: {required: value, min: 1800, max: 2100}
          - name: species
            data_type: varchar
            description: '{{ doc("species") }}'
            config:
              meta: {required: value, codes: species, choices: [paradoxus, capensis]}
          - name: catch_t
            data_type: double
            description: The catch, in tonnes.
            config:
              meta: {required: value, min: 0}
          - name: split
            data_type: varchar
            description: The alternative history that the row belongs to. Blank for a row that all share.

      - name: stock_biology
        description: Replaces the seed of this name.
        config:
          meta: {key: [species]}
        columns:
          - name: species
            data_type: varchar
            description: '{{ doc("species") }}'
            config:
              meta: {required: value, codes: species, choices: [paradoxus, capensis]}
          - name: max_age
            data_type: integer
            description: The age of the plus group, in years.
            config:
              meta: {required: value, min: 3, max: 60}
          - name: linf_cm
            data_type: double
            description: L∞ of the von Bertalanffy curve, in cm.
            config:
              meta: {required: value, min: 20, max: 1000}
          - name: kappa
            data_type: double
            description: Its κ, per year.
            config:
              meta: {required: value, positive: true, max: 2}
          - name: t0
            data_type: double
            description: Its t₀, in years.
            config:
              meta: {required: value, min: -10, max: 0}
          - name: weight_a_g
            data_type: double
            description: a, in a weight of a × L^b grams at L cm.
            config:
              meta: {required: value, min: 0.0005, max: 0.1}
          - name: weight_b
            data_type: double
            description: b, in a weight of a × L^b grams at L cm.
            config:
              meta: {required: value, min: 2, max: 4}
          - name: catch_weight_lead
            data_type: double
            description: The catch and the indices take weights this many years into each age.
            config:
              meta: {required: value, min: 0, max: 1}
          - name: young_mortality
            data_type: double
            description: Natural mortality up to young_to_age, per year.
            config:
              meta: {required: value, min: 0.02, max: 3}
          - name: old_mortality
            data_type: double
            description: Natural mortality from old_from_age, per year. It is linear between the two ages.
            config:
              meta: {required: value, min: 0.02, max: 3}
          - name: young_to_age
            data_type: integer
            description: See young_mortality, in years.
            config:
              meta: {required: value, min: 0, max: 60}
          - name: old_from_age
            data_type: integer
            description: See old_mortality, in years.
            config:
              meta: {required: value, min: 0, max: 60}
          - name: mature_age
            data_type: integer
            description: The age from which all fish spawn, in years.
            config:
              meta: {required: value, min: 1, max: 30}
          - name: steepness
            data_type: double
            description: Recruitment at a fifth of K, as a fraction of that at K.
            config:
              meta: {required: value, min: 0.21, max: 1}
          - name: selected_age
            data_type: double
            description: The age at which the fishery selects half, in years.
            config:
              meta: {required: value, min: 0, max: 30}
          - name: surveyed_age
            data_type: double
            description: The age at which the surveys select half, in years.
            config:
              meta: {required: value, min: 0, max: 30}
          - name: selectivity_width
            data_type: double
            description: The scale of both logistic curves, in years.
            config:
              meta: {required: value, min: 0.05, max: 10}
          - name: selectivity_fall
            data_type: double
            description: The fall in the log of both, for each year after falls_after_age.
            config:
              meta: {required: value, min: 0, max: 5}
          - name: falls_after_age
            data_type: integer
            description: See selectivity_fall, in years.
            config:
              meta: {required: value, min: 0, max: 60}

      - name: operating_models
        description: Replaces the seed of this name.
        config:
          meta: {key: [operating_model, species]}
        columns:
          - name: operating_model
            data_type: varchar
            description: Its name. One must be base.
            config:
              meta: {required: value}
          - name: species
            data_type: varchar
            description: '{{ doc("species") }}'
            config:
              meta: {required: value, codes: species, choices: [paradoxus, capensis]}
          - name: natural_mortality
            data_type: double
            description: Natural mortality at every age, per year. Blank for that of stock_biology.
            config:
              meta: {min: 0.02, max: 3}
          - name: steepness
            data_type: double
            description: Steepness, as a fraction. Blank for that of stock_biology.
            config:
              meta: {min: 0.21, max: 1}
          - name: depletion
            data_type: double
            description: The median of the prior on spawning biomass divided by K. Blank for no prior.
            config:
              meta: {required: header, min: 0.01, max: 1}
          - name: depletion_year
            data_type: integer
            description: The year that the prior is for.
            config:
              meta: {required: header, min: 1800, max: 2100}
          - name: has_every_split
            data_type: boolean
            description: True if it is fitted to each alternative catch history, and not only the first.
            config:
              meta: {required: value}
          - name: model_set
            data_type: varchar
            description: The set that the model belongs to. Blank means reference_set.
          - name: weight
            data_type: double
            description: Its weight in that set. The runs are shared in proportion to the weights. Blank means 1.
            config:
              meta: {min: 0}

      - name: robustness_trials
        description: Replaces the seed of this name.
        config:
          meta: {key: [trial]}
        columns:
          - name: trial
            data_type: varchar
            description: Its name. One must be reference_set.
            config:
              meta: {required: value}
          - name: survey_interval_years
            data_type: integer
            description: Years from one survey to the next; 0 for no surveys.
            config:
              meta: {required: value, min: 0, max: 20}
          - name: creep_pct
            data_type: double
            description: The unseen rise in the fleet's catchability, in percent a year.
            config:
              meta: {required: value, min: -20, max: 20}
          - name: k_change_pct
            data_type: double
            description: The change in K, in percent.
            config:
              meta: {required: value, min: -95, max: 200}
          - name: k_change_years
            data_type: integer
            description: The years over which it comes about.
            config:
              meta: {required: value, min: 1, max: 50}
          - name: recruitment_rho
            data_type: double
            description: The autocorrelation of the future recruitment deviations, from 0 to 0.95. Blank means 0.
            config:
              meta: {min: 0, max: 0.95}
          - name: survey_change_pct
            data_type: double
            description: The unseen change in the surveys' catchability from the first TAC's year, in percent. Blank means 0.
            config:
              meta: {min: -90, max: 500}
          - name: operating_model
            data_type: varchar
            description: The set of operating models to run on, or the name of one model. Blank means the reference set.
          - name: description
            data_type: varchar
            description: The trial, in words.
            config:
              meta: {free_text: true}

      - name: tuning_targets
        description: One parameter of a candidate to tune, and the target in the reference set.
        config:
          meta: {key: [candidate]}
        columns:
          - name: candidate
            data_type: varchar
            description: The candidate's name.
            config:
              meta: {required: value}
          - name: parameter
            data_type: varchar
            description: A built-in parameter, or one that the candidate adds.
            config:
              meta: {required: value}
          - name: parameter_species
            data_type: varchar
            description: The species whose value is tuned. Blank for both.
            config:
              meta: {codes: species, choices: [paradoxus, capensis]}
          - name: lower
            data_type: double
            description: The lowest value to try.
            config:
              meta: {required: value}
          - name: upper
            data_type: double
            description: The highest value to try.
            config:
              meta: {required: value}
          - name: statistic
            data_type: varchar
            description: A statistic of trial_statistics.
            config:
              meta: {required: value, choices: [chance_below_limit, lowest_b_over_limit, b_over_bmsy, depletion, cpue_recovery, mean_catch_t]}
          - name: species
            data_type: varchar
            description: The species that the statistic is of. For mean_catch_t, it can be both.
            config:
              meta: {required: value, codes: species, choices: [paradoxus, capensis, both]}
          - name: target
            data_type: double
            description: The highest chance, as a fraction, or the lowest median that will do.
            config:
              meta: {required: value, min: 0}
