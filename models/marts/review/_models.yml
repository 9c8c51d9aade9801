models:
  - name: sensitivity_index
    description: >-
      The CPUE index under each scenario (Glazer and Butterworth 2009). A supplied index has only the base
      scenario.
    config:
      meta:
        shared:
          by_year: {figures: [cpue_kg_per_min], relative: {relative_cpue: [relative_cpue]}}
    constraints: [{type: primary_key, columns: [scenario, species, coast, year]}]
    columns:
      - name: scenario
        data_type: varchar
        description: "{{ doc('scenario') }}"
      - name: species
        data_type: varchar
        description: "{{ doc('species') }}"
      - name: coast
        data_type: varchar
        description: west, south or combined.
      - name: year
        data_type: integer
        description: "{{ doc('year') }}"
      - name: cpue_kg_per_min
        data_type: double
        description: "{{ doc('cpue_kg_per_min') }}"
      - name: relative_cpue
        data_type: double
        description: The index divided by its own mean, as a ratio.
      - name: empty_reason
        data_type: varchar
        description: Why the index is null.

  - name: sensitivity_tac
    description: >-
      The TAC under each scenario. A binding limit hides every difference, so the change before the limits
      is given too.
    config:
      meta:
        shared: whole
        holds:
          the_base_scenario_is_the_tac:
            description: The base scenario must give the procedure's own TAC.
            condition: scenario != 'base' or (change_pct = 0 and abs(unconstrained_change_pct) < 1e-9) is not false
    constraints: [{type: primary_key, columns: [scenario]}]
    columns:
      - name: scenario
        data_type: varchar
        description: "{{ doc('scenario') }}"
      - name: unconstrained_t
        data_type: double
        description: "{{ doc('unconstrained_t') }}"
      - name: tac_t
        data_type: double
        description: "{{ doc('tac_t') }}"
      - name: binding_limit
        data_type: varchar
        description: "{{ doc('binding_limit') }}"
      - name: change_pct
        data_type: double
        description: "{{ doc('change_pct') }}"
      - name: unconstrained_change_pct
        data_type: double
        description: "{{ doc('unconstrained_change_pct') }}"
      - name: is_substantial
        data_type: boolean
        description: "{{ doc('is_substantial') }}"
      - name: is_substantial_before_limits
        data_type: boolean
        description: "{{ doc('is_substantial_before_limits') }}"
      - name: no_tac_reason
        data_type: varchar
        description: Why there is no TAC in this case. Null if there is one.

  - name: tac_left_out
    description: >-
      The TAC without each series, and without each latest survey. The other series' weights are rescaled.
    config: {meta: {shared: whole, key: [left_out, series, species]}}
    columns:
      - name: left_out
        data_type: varchar
        description: series, or latest survey.
      - name: series
        data_type: varchar
        description: "{{ doc('series') }}"
      - name: species
        data_type: varchar
        description: The species whose series is left out, or both.
      - name: year
        data_type: integer
        description: Year of the survey left out.
      - name: unconstrained_t
        data_type: double
        description: "{{ doc('unconstrained_t') }}"
      - name: tac_t
        data_type: double
        description: "{{ doc('tac_t') }}"
      - name: binding_limit
        data_type: varchar
        description: "{{ doc('binding_limit') }}"
      - name: change_pct
        data_type: double
        description: "{{ doc('change_pct') }}"
      - name: unconstrained_change_pct
        data_type: double
        description: "{{ doc('unconstrained_change_pct') }}"
      - name: is_substantial
        data_type: boolean
        description: "{{ doc('is_substantial') }}"
      - name: is_substantial_before_limits
        data_type: boolean
        description: "{{ doc('is_substantial_before_limits') }}"
      - name: no_tac_reason
        data_type: varchar
        description: Why there is no TAC in this case. Null if there is one.

  - name: tac_contributions
    description: The change from last year's TAC, in parts that add up to it exactly.
    config: {meta: {shared: whole, key: [component, species, series]}}
    columns:
      - name: component
        data_type: varchar
        description: >-
          series (its slope), target, level (the pull towards the level term's catch), formula (what a user's own terms
          add), limit or rounding.
      - name: species
        data_type: varchar
        description: "{{ doc('species') }}"
      - name: series
        data_type: varchar
        description: "{{ doc('series') }}"
      - name: contribution_t
        data_type: double
        description: The part, in tonnes.

  - name: tac_interval
    description: >-
      A seeded 95% interval for the TAC, from the errors of the CPUE and the surveys. It is
      information outside the procedure.
    config: {meta: {shared: whole, key: [seed]}}
    columns:
      - name: lower_t
        data_type: double
        description: 2.5% quantile of the TAC, in tonnes.
      - name: median_t
        data_type: double
        description: Its median, in tonnes.
      - name: upper_t
        data_type: double
        description: Its 97.5% quantile, in tonnes.
      - name: unconstrained_lower_t
        data_type: double
        description: 2.5% quantile before the limits, in tonnes.
      - name: unconstrained_median_t
        data_type: double
        description: The median before the limits, in tonnes.
      - name: unconstrained_upper_t
        data_type: double
        description: 97.5% quantile before the limits, in tonnes.
      - name: total_lower_t
        data_type: double
        description: >-
          2.5% quantile of the two species' total before the limits, in tonnes, under the total error. That adds
          each series' scatter about its trend, where its stated errors do not explain it.
      - name: total_upper_t
        data_type: double
        description: 97.5% quantile of the same, in tonnes.
      - name: chance_of_max_decrease
        data_type: double
        description: Fraction of the draws in which the limit on decreases binds.
      - name: chance_of_max_increase
        data_type: double
        description: Fraction of the draws in which the limit on increases binds.
      - name: chance_of_max_tac
        data_type: double
        description: Fraction of the draws in which the cap binds.
      - name: chance_of_min_tac
        data_type: double
        description: Fraction of the draws in which the floor binds.
      - name: estimates_held_fixed
        data_type: integer
        description: Number of estimates used that have no stated error. If any, the interval is too narrow.
      - name: draws
        data_type: integer
        description: Number of draws.
      - name: seed
        data_type: integer
        description: Their seed.
      - name: note
        data_type: varchar
        description: The standing of these figures.
      - name: split_lower_t
        data_type: double
        description: >-
          The same as total_lower_t, in tonnes, but also allowing for error in the species split after its table. Null without
          logbooks.
      - name: split_upper_t
        data_type: double
        description: The upper end of that interval, in tonnes.
      - name: split_error_from
        data_type: varchar
        description: >-
          Where the size of that error comes from: the surveys, the table, or both. Null if no year is after the
          table.

  - name: sample_sizes
    description: >-
      Vessel-days by year, depth band and area, in the form of Glazer and Butterworth's (2009) Table 4
      (listed companies) and Table 6 (all). Those are parameters.published_sample_sizes and
      published_offshore_sample_sizes.
    config:
      meta:
        shared:
          by_cell: {figures: [days, is_sparse], stratum: "depth_band || ', ' || area"}
        key: [fleet, year, coast, depth_band, area]
    columns:
      - name: fleet
        data_type: varchar
        description: "{{ doc('fleet') }}"
      - name: year
        data_type: integer
        description: "{{ doc('year') }}"
      - name: coast
        data_type: varchar
        description: "{{ doc('coast') }}"
      - name: depth_band
        data_type: varchar
        description: "{{ doc('depth_band') }}"
      - name: area
        data_type: varchar
        description: "{{ doc('area') }}"
      - name: days
        data_type: bigint
        description: Number of days left by the 99% rule.
      - name: vessels
        data_type: bigint
        description: Number of vessels.
      - name: is_sparse
        data_type: boolean
        description: True if the cell is dropped for having too few days.

  - name: stratum_weights
    description: >-
      Each stratum's share of the index under each set of areas, beside Glazer and Butterworth's (2009)
      Table 5, which is for the sensitivity_2009 set.
    config:
      meta:
        shared: whole
        add_is_demo: false
        holds:
          weights_match_table_5:
            description: The stratum weights must match the printed Table 5.
            condition: >-
              area_set != 'sensitivity_2009' or (round(weight, 3) = published_weight and round(weight_without_north,
              3) is not distinct from published_weight_without_north)
    constraints: [{type: primary_key, columns: [area_set, coast, depth_band, area]}]
    columns:
      - name: area_set
        data_type: varchar
        description: "{{ doc('area_set') }}"
      - name: coast
        data_type: varchar
        description: "{{ doc('coast') }}"
      - name: depth_band
        data_type: varchar
        description: "{{ doc('depth_band') }}"
      - name: area
        data_type: varchar
        description: "{{ doc('area') }}"
      - name: area_nm2
        data_type: double
        description: "{{ doc('area_nm2') }}"
      - name: weight
        data_type: double
        description: Share of the whole area, as a fraction.
      - name: weight_without_north
        data_type: double
        description: Share when the area north of 31°S is left out, as a fraction.
      - name: published_weight
        data_type: double
        description: Table 5's share, as a fraction.
      - name: published_weight_without_north
        data_type: double
        description: Table 5's share without the north, as a fraction.

  - name: exceptional_circumstances
    description: >-
      The checks of Appendices D and E of Rademeyer et al. (2010). They inform the working group, and never
      alter the TAC.
    config:
      meta:
        shared:
          by_year: {figures: [observed], changes: true, rows: "regexp_matches(check_name, '(cpue|logbooks)$')"}
        key: [check_name, species, year]
        holds:
          nothing_passes_without_bounds:
            description: A check with no value or no bounds must not pass.
            condition: >-
              status != 'passed' or check_name = 'missing_survey_review' or isfinite(observed + lower_bound +
              upper_bound)
    columns:
      - name: check_name
        data_type: varchar
        description: >-
          west_cpue, south_cpue or recruitment (ratios to reference_year); west_survey or south_survey (calibrated
          tonnes); west_discrepancy, south_discrepancy or catch_against_tac (percent);
          species_split_of_catch or species_split_of_logbooks (percentage points from the five years
          before); joint_indicator (SDs); missing_survey_review; annual_review, two_year_review or four_year_review (years since
          adoption).
      - name: species
        data_type: varchar
        description: "{{ doc('species') }}"
      - name: year
        data_type: integer
        description: "{{ doc('year') }}"
      - name: observed
        data_type: double
        description: The value, in the unit given under check_name.
      - name: lower_bound
        data_type: double
        description: Its lower bound, in the same unit.
      - name: upper_bound
        data_type: double
        description: Its upper bound, in the same unit.
      - name: status
        data_type: varchar
        description: passed, raised or not assessed; for a review, due or not due.
      - name: detail
        data_type: varchar
        description: Why it was raised or not assessed. For the joint indicator, the data that it uses.
      - name: reference_year
        data_type: integer
        description: The year that a CPUE or a recruitment is a ratio to.
      - name: bounds_source
        data_type: varchar
        description: >
          Where the bounds came from, in words. It names their procedure and their run, and says if they are
          simulated.
      - name: bounds_kind
        data_type: varchar
        description: table_e1, trials, user (a row of your own) or fixed (a limit in review_rules).
      - name: bounds_procedure
        data_type: varchar
        description: The procedure that the bounds were projected under.
      - name: bounds_run_id
        data_type: varchar
        description: The run of the trials that gave them.
      - name: bounds_coverage
        data_type: double
        description: The fraction of normal years that lie within a single check's projected bounds.
      - name: table_e1_status
        data_type: varchar
        description: The status that Table E1 gives, whatever bounds are used. Null if it has no such row.

  - name: alarms_by_year
    description: >
      How many checks against projected bounds were raised in each year, how many chance alone would raise, and the
      joint indicator. They inform the working group, and never alter the TAC.
    config: {meta: {shared: whole, key: [year]}}
    columns:
      - name: year
        data_type: integer
        description: '{{ doc("year") }}'
      - name: checks_assessed
        data_type: bigint
        description: The number of single checks that have a value and projected bounds.
      - name: checks_raised
        data_type: bigint
        description: The number of those that are outside their bounds.
      - name: raised_by_chance
        data_type: double
        description: The number that would be outside them, on average, in a normal year.
      - name: checks_not_assessed
        data_type: bigint
        description: The number that lack a value or bounds.
      - name: joint_indicator
        data_type: double
        description: >
          How far the recent CPUE and surveys, taken together, are from the trials' projections, in SDs. It uses the
          surveys up to this year, and CPUE up to the year before.
      - name: joint_threshold
        data_type: double
        description: The value that it exceeds in about 5% of normal years.
      - name: joint_status
        data_type: varchar
        description: passed, raised or not assessed. It is assessed only with the trials' bounds.

  - name: review_checklist
    description: What Appendix D of Rademeyer et al. (2010) leaves to the working group's judgement.
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [position]}]
    columns:
      - name: position
        data_type: integer
        description: Order in the checklist.
      - name: review
        data_type: varchar
        description: The review at which it is asked.
      - name: question
        data_type: varchar
        description: The matter to judge.
      - name: evidence
        data_type: varchar
        description: The tables, or the outside work, that help to judge it.
      - name: is_due
        data_type: boolean
        description: True if that review falls in the year before the TAC year.

  - name: tac_influence
    description: >-
      How much the TAC, before its limits, changes if one record is removed. This is not part of the procedure.
      The rules for days, such as the 99% thresholds, are not applied again.
    config:
      meta:
        exported: false
        shared:
          vessels: null
          files: source_file
        key: [kind, subject]
    columns:
      - name: kind
        data_type: varchar
        description: >-
          haul, vessel, vessel_day (the hundred most influential) or index_value (one that was supplied).
      - name: subject
        data_type: varchar
        description: The record.
      - name: table_name
        data_type: varchar
        description: "{{ doc('table_name') }}"
      - name: source_file
        data_type: varchar
        description: The record's file; null for a vessel.
      - name: source_line
        data_type: bigint
        description: The record's line, or that of a day's first drag; null for a vessel.
      - name: effect_t
        data_type: double
        description: The change in tonnes. Null if there would be no TAC without the record.
      - name: effect_pct
        data_type: double
        description: The same, in percent of the TAC before its limits.
      - name: year
        data_type: integer
        description: The record's year. Null for a vessel.
      - name: survey_id
        data_type: varchar
        description: The survey, for a haul.
      - name: haul_id
        data_type: varchar
        description: The haul.
      - name: species
        data_type: varchar
        description: The species, for an index value.
      - name: coast
        data_type: varchar
        description: The coast, for a haul or an index value.
      - name: season
        data_type: varchar
        description: The season, for a haul or a survey's index value.
      - name: vessel_code
        data_type: integer
        description: The vessel, for a vessel or a vessel-day.
      - name: drag_date
        data_type: date
        description: The date, for a vessel-day.

  - name: reading_effects
    description: >
      The TAC under the other interpretation of each doubtful rule of the papers. Nothing else changes.
      A supplied CPUE stays as it is, so a rule for the logbooks cannot change it.
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [reading]}]
    columns:
      - name: reading
        data_type: varchar
        description: The setting that switches it.
      - name: in_force
        data_type: varchar
        description: Its value in this build.
      - name: alternative
        data_type: varchar
        description: Its other value, which this row's TAC is under.
      - name: doubt
        data_type: varchar
        description: What is in doubt.
      - name: unconstrained_t
        data_type: double
        description: "{{ doc('unconstrained_t') }}"
      - name: tac_t
        data_type: double
        description: "{{ doc('tac_t') }}"
      - name: binding_limit
        data_type: varchar
        description: "{{ doc('binding_limit') }}"
      - name: change_pct
        data_type: double
        description: "{{ doc('change_pct') }}"
      - name: unconstrained_change_pct
        data_type: double
        description: "{{ doc('unconstrained_change_pct') }}"
      - name: is_substantial
        data_type: boolean
        description: "{{ doc('is_substantial') }}"
      - name: is_substantial_before_limits
        data_type: boolean
        description: "{{ doc('is_substantial_before_limits') }}"
      - name: no_tac_reason
        data_type: varchar
        description: Why there is no TAC in this case. Null if there is one.

  - name: slope_intervals
    description: A 95% interval for each series' slope, from the same draws as tac_interval.
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [species, series]}]
    columns:
      - name: species
        data_type: varchar
        description: "{{ doc('species') }}"
      - name: series
        data_type: varchar
        description: "{{ doc('series') }}"
      - name: slope
        data_type: double
        description: The slope of the log index, a fraction per year.
      - name: slope_se
        data_type: double
        description: Its standard error, which includes the drift of the CPUE index's bias.
      - name: lower
        data_type: double
        description: 2.5% quantile of the slope.
      - name: upper
        data_type: double
        description: 97.5% quantile of the slope.

  - name: admitted_companies
    description: >-
      The companies that the all_companies scenario adds to the procedure's list, with the days that they bring.
    config:
      meta:
        exported: false
        shared:
          vessels: null
        key: [company_code]
    columns:
      - name: company_code
        data_type: integer
        description: "{{ doc('company_code') }}"
      - name: admitted_by
        data_type: varchar
        description: Whether the user listed it in other_companies, or every company was admitted.
      - name: first_year
        data_type: integer
        description: The first year with a used day.
      - name: last_year
        data_type: integer
        description: The last such year.
      - name: days
        data_type: bigint
        description: Number of its used days.
      - name: vessels
        data_type: bigint
        description: Number of its vessels.

  - name: published_comparison
    description: >-
      This build's figures beside the papers', where real logbooks or hauls overlap the published years. It stops
      nothing, and is empty for simulated data.
    config:
      meta:
        shared:
          by_year: {figures: [ours, difference_pct], rows: "quantity != 'survey_biomass'"}
          by_cell: {figures: [ours, difference_pct], stratum: series, rows: "quantity = 'sample_size'"}
        key: [quantity, series, year, survey_id]
    columns:
      - name: quantity
        data_type: varchar
        description: cpue_index, sample_size, hake_threshold, bycatch_threshold or survey_biomass.
      - name: series
        data_type: varchar
        description: The species and coast, the cell or the survey.
      - name: year
        data_type: integer
        description: "{{ doc('year') }}"
      - name: published
        data_type: double
        description: The paper's figure, in kg per minute, days or tonnes.
      - name: ours
        data_type: double
        description: This build's figure, in the same unit. Null if it has none.
      - name: difference_pct
        data_type: double
        description: Our figure minus the paper's, in percent of the paper's.
      - name: is_different
        data_type: boolean
        description: True if they differ by more than comparison_rules allows.
      - name: likely_cause
        data_type: varchar
        description: The interpretation or rule that best explains a difference. It is a suggestion, not a proof.
      - name: vessels
        data_type: bigint
        description: Number of vessels behind our figure. Null for a survey.
      - name: survey_id
        data_type: varchar
        description: For a survey estimate, the survey that ours comes from. Otherwise null.
      - name: published_slope_pct
        data_type: double
        description: For a CPUE series, the paper's slope over the last years compared, in percent a year.
      - name: our_slope_pct
        data_type: double
        description: Our slope over the same years, in percent a year.

  - name: next_year_tac
    description: >
      Next year's TAC if each series' next value is a given multiple of its latest, and the species' shares of the
      catch stay as they were last known. It is arithmetic, not a forecast.
    config: {meta: {shared: whole, key: [varied, ratio, is_corner, binding_limit]}}
    columns:
      - name: varied
        data_type: varchar
        description: cpue, surveys or both. The series that are not varied repeat their latest values.
      - name: ratio
        data_type: double
        description: The next values divided by the latest ones.
      - name: tac_year
        data_type: integer
        description: '{{ doc("tac_year") }}'
      - name: unconstrained_t
        data_type: double
        description: The TAC before its limits, in tonnes.
      - name: tac_t
        data_type: double
        description: The TAC, in tonnes.
      - name: binding_limit
        data_type: varchar
        description: '{{ doc("binding_limit") }}'
      - name: is_corner
        data_type: boolean
        description: True at a ratio where that limit starts or stops binding.
      - name: binds
        data_type: varchar
        description: >-
          At a corner, the side of this ratio on which the limit binds: above or below. Otherwise null.

  - name: nominal_cpue
    description: Nominal beside standardised CPUE, with the zero catches, one row per species, coast and year.
    config:
      meta:
        shared:
          by_year:
            figures: [days, zero_days, zero_share, nominal_kg_per_min, cpue_kg_per_min]
            relative: {relative_cpue: [relative_cpue], relative_nominal: [relative_nominal]}
    constraints: [{type: primary_key, columns: [species, coast, year]}]
    columns:
      - name: species
        data_type: varchar
        description: "{{ doc('species') }}"
      - name: coast
        data_type: varchar
        description: west, south or combined.
      - name: year
        data_type: integer
        description: "{{ doc('year') }}"
      - name: days
        data_type: bigint
        description: Number of used vessel-days.
      - name: vessels
        data_type: bigint
        description: Number of vessels.
      - name: zero_days
        data_type: bigint
        description: Number of those days with none of the species.
      - name: zero_share
        data_type: double
        description: Their fraction of the days.
      - name: nominal_kg_per_min
        data_type: double
        description: Total catch divided by total effort, in kg per minute.
      - name: cpue_kg_per_min
        data_type: double
        description: "{{ doc('cpue_kg_per_min') }}"
      - name: true_kg_per_min
        data_type: double
        description: The true index of a simulated fishery, in kg per minute. Null for real data.
      - name: relative_nominal
        data_type: double
        description: Nominal CPUE divided by its mean, as a ratio.
      - name: relative_cpue
        data_type: double
        description: Standardised CPUE divided by its mean, as a ratio.
      - name: relative_truth
        data_type: double
        description: The true index divided by its mean, as a ratio.

  - name: published_replay
    description: >-
      Published results, and what this build's code makes of the real published data. It never involves the
      user's or simulated data.
    config: {meta: {shared: whole, add_is_demo: false}}
    constraints: [{type: primary_key, columns: [name]}]
    columns:
      - name: name
        data_type: varchar
        description: Name of the result. It ends in _t if it is in tonnes.
      - name: published_value
        data_type: double
        description: The value to reproduce, in the result's own unit.
      - name: computed_value
        data_type: double
        description: The value that this build computed, in the same unit.
      - name: tolerance
        data_type: double
        description: The largest difference allowed, in the same unit.
      - name: is_printed
        data_type: boolean
        description: >-
          True if a paper prints the value; false if it was calculated separately from a paper's tables.
      - name: source
        data_type: varchar
        description: Where the value comes from.
    data_tests:
      - holds:
          name: published_results_are_reproduced
          description: >-
            The published results must be reproduced. To try other parameters, add a procedure; do not edit
            a published one.
          arguments:
            condition: abs(computed_value - published_value) <= tolerance
            show: [name, published_value, computed_value]

  - name: tac_change
    description: >-
      Why this TAC differs from that of the previous run, and from that of last year's run. The steps against one run
      add up to this TAC minus that run's. There are no rows for a first run.
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [against_run_id, position]}]
    columns:
      - name: against_run_id
        data_type: varchar
        description: The earlier run.
      - name: position
        data_type: integer
        description: The order in which the steps are taken.
      - name: cause
        data_type: varchar
        description: software, revised_data, new_data, exclusions, settings or procedure.
      - name: detail
        data_type: varchar
        description: What differs, with its old and new value.
      - name: change_t
        data_type: double
        description: How much this step changes the TAC, in tonnes.
      - name: unconstrained_change_t
        data_type: double
        description: How much it changes the TAC before the limits, in tonnes. A binding limit can hide a step.
      - name: against_tac_year
        data_type: integer
        description: The year of the earlier run's TAC.
      - name: against_tac_t
        data_type: double
        description: The TAC that the earlier run recommended, in tonnes.
      - name: is_previous_run
        data_type: boolean
        description: True if it is the latest run that had a TAC.
      - name: is_last_year
        data_type: boolean
        description: >-
          True if it stands for the last TAC year before this one. That is the year's adopted run, or else its last
          run.
      - name: is_adopted
        data_type: boolean
        description: True if the earlier run is the adopted run of its year.
      - name: is_separated
        data_type: boolean
        description: False if this step's effect could not be told from another's. Then only their sum is known.

  - name: survey_haul_influence
    description: How much a survey's biomass of each species changes if one valid haul is removed.
    config:
      meta:
        shared: whole
        exported: false
        key: [survey_id, haul_id, species]
    columns:
      - name: survey_id
        data_type: varchar
        description: '{{ doc("survey_id") }}'
      - name: haul_id
        data_type: varchar
        description: '{{ doc("haul_id") }}'
      - name: species
        data_type: varchar
        description: '{{ doc("species") }}'
      - name: stratum
        data_type: varchar
        description: The haul's stratum.
      - name: catch_kg
        data_type: double
        description: Its catch, in kg.
      - name: change_t
        data_type: double
        description: The biomass without the haul, minus the biomass with it, in tonnes.
      - name: change_pct
        data_type: double
        description: The same, in percent of the biomass.
      - name: lost_coverage
        data_type: double
        description: The fraction of the coast's area that the survey would no longer cover.
      - name: source_file
        data_type: varchar
        description: '{{ doc("source_file") }}'
      - name: source_line
        data_type: bigint
        description: '{{ doc("source_line") }}'

  - name: tac_hindcast
    description: >-
      What the procedure gives for each year up to this one, on today's indices, beside the TAC that was set. Each
      year starts from the TAC that was really set for the year before.
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [tac_year]}]
    columns:
      - name: tac_year
        data_type: integer
        description: "{{ doc('tac_year') }}"
      - name: unconstrained_t
        data_type: double
        description: "{{ doc('unconstrained_t') }}"
      - name: tac_t
        data_type: double
        description: "{{ doc('tac_t') }}"
      - name: set_tac_t
        data_type: double
        description: The TAC that catch_history gives for that year, in tonnes.
      - name: problem
        data_type: varchar
        description: Why the procedure gives no TAC for that year. Otherwise null.

  - name: tac_break_even
    description: >-
      How much next year's index values must change for the TAC not to fall. The other series repeat their latest
      values. It is arithmetic, not a forecast.
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [species, series]}]
    columns:
      - name: species
        data_type: varchar
        description: paradoxus or capensis, or all to move both together.
      - name: series
        data_type: varchar
        description: A series of tac_series, or all to move them together.
      - name: change_pct
        data_type: double
        description: The next values against the latest ones, in percent. Null if there is no such point.
      - name: note
        data_type: varchar
        description: On which side of that change the TAC falls, or why there is no such point.

  - name: exclusion_effects
    description: >-
      What each reason in exclusions does to the TAC: this TAC minus the TAC with that reason's records put back.
      The effects need not add up.
    config:
      meta:
        shared:
          files: source_file
        key: [source_file, source_line]
    columns:
      - name: exclusion_reason
        data_type: varchar
        description: The reason, unless it is about vessels or companies.
      - name: source_file
        data_type: varchar
        description: The file of its first row.
      - name: source_line
        data_type: bigint
        description: The line of its first row.
      - name: effect_t
        data_type: double
        description: Its effect on the TAC, in tonnes.
      - name: unconstrained_effect_t
        data_type: double
        description: Its effect before the limits, in tonnes.
      - name: problem
        data_type: varchar
        description: Why the effect is not known. Otherwise null.

  - name: split_check
    description: >-
      Where the surveys put the boundary between the species, by coast and year. It never changes the TAC. A
      positive shift is deeper, and gives more capensis.
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [coast, year]}]
    columns:
      - name: coast
        data_type: varchar
        description: "{{ doc('coast') }}"
      - name: year
        data_type: integer
        description: "{{ doc('year') }}"
      - name: shift_m
        data_type: double
        description: >-
          The shift, in metres, from the mean of the surveyed years that the split's table covers. Null if it cannot
          be measured.
      - name: se_m
        data_type: double
        description: Its standard error in metres, which allows for the scatter between hauls.
      - name: hauls
        data_type: integer
        description: The number of hauls with hake.
      - name: is_tabled
        data_type: boolean
        description: True if the split's table covers the year.
      - name: is_by_size
        data_type: boolean
        description: True if each size has its own curve. If not, a strong year class can look like a shift.
      - name: table_shift_m
        data_type: double
        description: The same shift in metres by the split's table, as the mean of its three sizes.
      - name: from_table_m
        data_type: double
        description: >-
          From the table's last surveyed year on: how many metres the surveys put the boundary from where the table's last
          effect does.

  - name: split_status
    description: >-
      For each coast, how long the split's last year effect has been carried forward, and whether the surveys
      contradict it.
    config: {meta: {shared: whole}}
    constraints: [{type: primary_key, columns: [coast]}]
    columns:
      - name: coast
        data_type: varchar
        description: "{{ doc('coast') }}"
      - name: last_tabled_year
        data_type: integer
        description: The last year of the split's table.
      - name: years_carried
        data_type: integer
        description: The number of later years of CPUE.
      - name: is_by_size
        data_type: boolean
        description: True if the surveys were fitted by size.
      - name: first_year
        data_type: integer
        description: The first survey year of the recent shift.
      - name: last_year
        data_type: integer
        description: Its last survey year.
      - name: recent_shift_m
        data_type: double
        description: The mean of split_check.from_table_m over those years, in metres.
      - name: recent_se_m
        data_type: double
        description: Its standard error, in metres.
      - name: is_clear
        data_type: boolean
        description: True if the shift is more than chance explains.
      - name: effect_t
        data_type: double
        description: The change in the TAC before its limits under split_from_surveys, for both coasts, in tonnes.
      - name: status
        data_type: varchar
        description: raised if the shift is clear and its effect is substantial; otherwise passed, or not assessed.
      - name: problem
        data_type: varchar
        description: Why it is not assessed.

  - name: tac_by_series
    description: >-
      The change from last year's TAC, before the limits, by series. It works for any formula, and its rows add
      up.
    config: {meta: {shared: whole, key: [cause, species, series]}}
    columns:
      - name: cause
        data_type: varchar
        description: >-
          series; steady, for the change if every slope were 0 and every level as it was a year before; or unsplit,
          if the formula has no value for some of those cases.
      - name: species
        data_type: varchar
        description: "{{ doc('species') }}"
      - name: series
        data_type: varchar
        description: "{{ doc('series') }}"
      - name: effect_t
        data_type: double
        description: The part, in tonnes. A series' part is its Shapley value.

  - name: index_news
    description: >-
      Each series' latest value, against the one before and against its own history.
    config:
      meta:
        shared:
          by_year: {figures: [value, change_pct], of_earlier_years: [of_mean_pct], changes: true, rows: "source = 'cpue'"}
        key: [species, series]
    columns:
      - name: species
        data_type: varchar
        description: "{{ doc('species') }}"
      - name: series
        data_type: varchar
        description: "{{ doc('series') }}"
      - name: source
        data_type: varchar
        description: cpue or survey.
      - name: coast
        data_type: varchar
        description: "{{ doc('coast') }}"
      - name: year
        data_type: integer
        description: The year of the latest value.
      - name: value
        data_type: double
        description: That value, in kg per minute or in calibrated tonnes.
      - name: previous_year
        data_type: integer
        description: The year of the value before it.
      - name: change_pct
        data_type: double
        description: The change since then, in percent.
      - name: years
        data_type: bigint
        description: The number of years that have a value.
      - name: of_mean_pct
        data_type: double
        description: The value as a percentage of the mean of the earlier ones.
      - name: movement
        data_type: varchar
        description: >-
          fell or rose, if the change is beyond the series' usual scatter; or steady. Null if there are too few
          years to tell.
      - name: record
        data_type: varchar
        description: lowest or highest, if the value is a record.
      - name: is_new
        data_type: boolean
        description: False if the series has no value for the latest year that it could have.
