seeds:
  - name: published_cpue
    description: >-
      The real standardised CPUE series: Table 1 of Rademeyer and Glazer (2006), and Table 3 of Glazer and
      Butterworth (2009).
    config:
      meta: {key: [paper, species, coast, year]}
      column_types:
        paper: varchar
        species: varchar
        coast: varchar
        year: integer
        cpue_kg_per_min: double
    columns:
      - name: paper
        description: omp_2006 or sensitivity_2009.
      - name: species
        description: "{{ doc('species') }}"
      - name: coast
        description: west, south or combined.
      - name: year
        description: "{{ doc('year') }}"
      - name: cpue_kg_per_min
        description: "{{ doc('cpue_kg_per_min') }}"

  - name: published_surveys
    description: >-
      The real survey estimates, uncalibrated: Table 1 of Rademeyer and Glazer (2006), and Tables 3 and 4 of
      Appendix C of Rademeyer et al. (2010).
    config:
      meta: {key: [paper, species, coast, season, year]}
      column_types:
        paper: varchar
        species: varchar
        coast: varchar
        season: varchar
        year: integer
        gear: varchar
        biomass_t: double
        se_t: double
    columns:
      - name: paper
        description: omp_2006 or omp_2010.
      - name: species
        description: "{{ doc('species') }}"
      - name: coast
        description: "{{ doc('coast') }}"
      - name: season
        description: "{{ doc('season') }}"
      - name: year
        description: "{{ doc('year') }}"
      - name: gear
        description: old, new or nansen.
      - name: biomass_t
        description: Swept-area biomass, in tonnes.
      - name: se_t
        description: Its standard error, in tonnes.

  - name: survey_cruises
    description: >-
      The register of cruises (Rademeyer et al. 2010, Appendix C, Table 2). Our copy has lost the bold type that marks the
      new gear, so the gear follows the paper's text. The surveys of 2010 are from its Tables 3 and 4.
    config:
      meta: {key: [year, coast, season]}
      column_types:
        year: integer
        coast: varchar
        season: varchar
        cruise: varchar
        gear: varchar
    columns:
      - name: year
        description: "{{ doc('year') }}"
      - name: coast
        description: "{{ doc('coast') }}"
      - name: season
        description: "{{ doc('season') }}"
      - name: cruise
        description: The ship and the number of its voyage. Blank if Table 2 does not list it.
      - name: gear
        description: "{{ doc('gear') }}"

  - name: published_sample_sizes
    description: >-
      The select companies' real vessel-days in each cell of the GLM (Glazer and Butterworth 2009, Table 4). The
      demonstration spreads its effort like this.
    config: &sample_sizes
      meta:
        key: [year, depth_band, area]
        holds:
          published_cells_have_over_five_days:
            description: The tables print no cell of 5 days or fewer.
            condition: days > 5
      column_types:
        year: integer
        coast: varchar
        depth_band: varchar
        area: varchar
        days: integer
    columns: &sample_size_columns
      - name: year
        description: "{{ doc('year') }}"
      - name: coast
        description: "{{ doc('coast') }}"
      - name: depth_band
        description: "{{ doc('depth_band') }}"
      - name: area
        description: "{{ doc('area') }}"
      - name: days
        description: Number of vessel-days.

  - name: published_offshore_sample_sizes
    description: >-
      The same for all offshore companies (Table 6). The west coast's row for 2003 is shifted in our copy. Its first
      figure, 7 days, cannot be placed, and is left out.
    config: *sample_sizes
    columns: *sample_size_columns

  - name: published_stratum_weights
    description: Each stratum's share of the index (Glazer and Butterworth 2009, Table 5).
    config:
      column_types:
        depth_band: varchar
        area: varchar
        weight: double
        weight_without_north: double
    columns:
      - name: depth_band
        description: "{{ doc('depth_band') }}"
      - name: area
        description: "{{ doc('area') }}"
      - name: weight
        description: Share of the whole area, as a fraction.
      - name: weight_without_north
        description: Share when the area north of 31°S is left out, as a fraction.

  - name: replay_cases
    description: >-
      The published calculations that every build repeats. The 2006 paper omits two inputs. The 2006 TAC is
      implied by its result; the share is from Rademeyer and Butterworth's 2008 assessment, as held in the
      RAM Legacy database.
    config:
      column_types:
        case_name: varchar
        procedure: varchar
        tac_year: integer
        cpue_paper: varchar
        survey_paper: varchar
        previous_tac_t: double
        paradoxus_share: double
    columns:
      - name: case_name
        description: Name of the case.
      - name: procedure
        description: "{{ doc('procedure') }}"
      - name: tac_year
        description: "{{ doc('tac_year') }}"
      - name: cpue_paper
        description: The paper whose CPUE series it uses.
      - name: survey_paper
        description: The paper whose survey series it uses.
      - name: previous_tac_t
        description: The year before's TAC, in tonnes. Blank if the case stops at the trends and levels.
      - name: paradoxus_share
        description: M. paradoxus's share of the catch two years before, as a fraction.

  - name: published_results
    description: What the replay of the published series must give.
    config:
      meta: {key: [name]}
      column_types:
        name: varchar
        published_value: double
        tolerance: double
        is_printed: boolean
        source: varchar
    columns:
      - name: name
        description: Name of the result. It ends in _t if it is in tonnes.
      - name: published_value
        description: The value to reproduce, in the result's own unit.
      - name: tolerance
        description: >-
          The largest difference allowed: half the last digit given.
      - name: is_printed
        description: >-
          True if a paper prints the value; false if it was calculated separately from a paper's tables.
      - name: source
        description: Where the value comes from.

  - name: compared_papers
    description: The published series that each version of the logbook rules is compared with.
    config:
      meta: {key: [logbook_version]}
      column_types:
        logbook_version: varchar
        cpue_paper: varchar
        survey_paper: varchar
    columns:
      - name: logbook_version
        description: "{{ doc('logbook_version') }}"
      - name: cpue_paper
        description: The paper of published_cpue.
      - name: survey_paper
        description: The paper of published_surveys.

  - name: comparison_rules
    description: When a figure differs from the paper's. The limits are this project's own.
    config:
      meta: {key: [quantity]}
      column_types:
        quantity: varchar
        tolerance_pct: double
        tolerance: double
    columns:
      - name: quantity
        description: >-
          The kind of figure. cpue_trend says how far a series' ratios, and its slope in percent a year, may differ if
          only its level does.
      - name: tolerance_pct
        description: A difference must be above this, in percent.
      - name: tolerance
        description: >-
          It must also be above this, in the figure's own unit, which allows for the paper's rounding.

  - name: difference_causes
    description: The words for each interpretation or rule that can explain a difference from a paper.
    config:
      meta: {key: [variant]}
      column_types:
        variant: varchar
        cause: varchar
    columns:
      - name: variant
        description: The interpretation, scenario or fleet.
      - name: cause
        description: The words.
