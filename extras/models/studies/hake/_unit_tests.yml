unit_tests:
  - name: the_thesis_adds_up_every_drag_under_its_landing_year
    description: >-
      Vessel 1 fished in December and landed in January, with exactly two thirds for its Division and its target. Its
      drag of no effort still counts, and its unknown depth does not. Vessel 2 has no majority and no listed company.
    model: thesis_day_totals
    given:
      - &rules
        input: ref('thesis_rules')
        rows:
          - majority_numerator: 2
            majority_denominator: 3
            unknown_depth_m: 999
            first_foreign_vessel_code: 500
            outlier_quantile: 0.99
            min_vessel_share: 0.001
            company_list: omp_2006
            bycatch_resolution: 0.001
      - input: ref('offshore_companies')
        rows: [{logbook_version: omp_2006, company_code: 1}, {logbook_version: omp_2010, company_code: 2}]
      - input: ref('drags_completed')
        format: csv
        rows: |
          drag_id,vessel_code,company_code,drag_date,division,depth_m,latitude,effort_min,logged_kg,medium_kg,large_kg,pq_kg,is_hake_target,landing_date
          a,1,1,1989-12-30,1.6,200,33,50,190,100,20,5,true,1990-01-02
          b,1,1,1989-12-30,1.6,999,34,0,10,0,0,0,false,1990-01-02
          c,1,1,1989-12-30,2.1,300,36,100,350,0,0,0,true,1990-01-02
          d,2,2,1989-12-30,2.1,0,35,60,0,0,0,0,true,
          e,2,2,1989-12-30,2.2,0,35,60,0,0,0,0,false,
    expect:
      format: csv
      rows: |
        vessel_code,year,division,depth_m,latitude,effort_min,hake_kg,medium_large_kg,is_hake_target,is_listed
        1,1990,1.6,250,33.5,150,550,125,true,true
        2,,,,,120,0,0,false,false

  - name: the_thesis_screens_each_day
    description: Vessels 1 and 3 are exactly at their coast's limit on effort. Each other day breaks one rule.
    model: thesis_day_screens
    given:
      - *rules
      - &coasts
        input: ref('thesis_coasts')
        rows:
          - {coast: west, max_effort_min: 1090, keeps_vessel_at_min_share: false}
          - {coast: south, max_effort_min: 865, keeps_vessel_at_min_share: true}
      - {input: ref('divisions'), rows: [{division: 1.6, coast: west}, {division: 2.1, coast: south}]}
      - {input: ref('seasons'), rows: []}
      - {input: ref('depth_bands'), rows: []}
      - {input: ref('fishing_areas'), rows: []}
      - {input: ref('stg_rejected_drags'), rows: [{vessel_code: 14, drag_date: 1990-01-01}]}
      - input: ref('thesis_day_totals')
        format: csv
        rows: |
          vessel_code,drag_date,year,division,is_listed,is_hake_target,depth_m,effort_min,has_negative_effort,hake_kg,bycatch_kg,other_kg
          1,,1990,1.6,true,true,300,1090,false,0,0,1
          2,,1990,1.6,true,true,300,1091,false,9,0,0
          3,,1990,2.1,true,true,300,865,false,9,0,0
          4,,1990,2.1,true,true,300,866,false,9,0,0
          5,,,1.6,true,true,300,60,false,9,0,0
          6,,1990,,true,true,300,60,false,9,0,0
          7,,1990,1.5,true,true,300,60,false,9,0,0
          8,,1990,1.6,false,true,300,60,false,9,0,0
          9,,1990,1.6,true,false,300,60,false,9,0,0
          10,,1990,1.6,true,true,,60,false,9,0,0
          11,,1990,1.6,true,true,300,0,false,9,0,0
          12,,1990,1.6,true,true,300,60,true,9,0,0
          13,,1990,1.6,true,true,300,60,false,0,0,0
          14,1990-01-01,1990,1.6,true,true,300,60,false,9,0,0
          500,,1990,1.6,true,true,300,60,false,9,0,0
    expect:
      format: csv
      rows: |
        vessel_code,exclusion_reasons
        1,[]
        2,[excess_effort]
        3,[]
        4,[excess_effort]
        5,[no_landing_date]
        6,[no_division_majority]
        7,[other_division]
        8,[company_not_listed]
        9,[not_hake_target]
        10,[no_depth]
        11,[no_effort]
        12,[no_effort]
        13,[zero_catch]
        14,[rejected_drag]
        500,[foreign_vessel]

  - name: years_that_the_thesis_lacks_get_computed_thresholds
    description: The 99% quantile of 10, 20 and 120 is 20 + 0.98 × 100. An excluded day does not count.
    model: hake_study_thresholds
    given:
      - *rules
      - {input: ref('run_settings'), rows: [{quantile_source: published}]}
      - input: ref('thesis_thresholds')
        rows: [{coast: west, year: 1994, hake_kg_per_min: 156.63, bycatch_kg_per_min: 31.05}]
      - input: ref('thesis_day_screens')
        format: csv
        rows: |
          coast,year,hake_kg_per_min,bycatch_kg_per_min,exclusion_reasons
          west,1994,10,1,[]
          west,1995,120,1,[]
          west,1995,10,2,[]
          west,1995,20,3,[]
          west,1995,900,90,[excess_effort]
    expect:
      format: csv
      rows: |
        year,source,max_hake_kg_per_min,max_bycatch_kg_per_min
        1994,published,156.63,31.05
        1995,computed,118,2.98

  - name: the_vessel_rule_follows_the_thresholds
    description: >-
      With a minimum share of a quarter, and four days left on each coast, a vessel with one day goes on the west coast
      ("more than") and stays on the south ("less than"). A day exactly at a threshold stays.
    model: thesis_day_verdicts
    given:
      - {input: ref('thesis_rules'), rows: [{min_vessel_share: 0.25}]}
      - *coasts
      - input: ref('hake_study_thresholds')
        rows: [{coast: west, year: 1990, max_hake_kg_per_min: 100, max_bycatch_kg_per_min: 40}]
      - input: ref('thesis_day_screens')
        format: csv
        rows: |
          drags,coast,year,vessel_code,hake_kg_per_min,bycatch_kg_per_min,hake_kg,small_kg,medium_large_kg,exclusion_reasons
          1,west,1990,1,100,40,5,0,0,[]
          2,west,1990,1,1,1,0,0,0,[]
          3,west,1990,1,1,1,5,0,5,[]
          4,west,1990,2,1,1,5,5,0,[]
          5,west,1990,2,101,1,5,5,0,[]
          6,west,1990,2,1,41,5,5,0,[]
          7,south,1990,1,1,1,5,5,0,[]
          8,south,1990,2,1,1,5,5,0,[]
          9,south,1990,2,1,1,5,5,0,[]
          10,south,1990,2,1,1,5,5,0,[]
          11,south,1990,2,1,1,5,5,0,[zero_catch]
    expect:
      format: csv
      rows: |
        drags,has_sizes,exclusion_reasons
        1,false,[]
        2,true,[]
        3,true,[]
        4,true,[minor_vessel]
        5,true,[hake_cpue_outlier]
        6,true,[bycatch_cpue_outlier]
        7,true,[]
        8,true,[]
        9,true,[]
        10,true,[]
        11,true,[zero_catch]

  - name: bycatch_rates_are_relative_to_their_year
    model: bycatch_frequencies
    given:
      - *rules
      - input: ref('thesis_day_verdicts')
        format: csv
        rows: |
          coast,year,bycatch_kg_per_min,exclusion_reasons
          west,1990,1,[]
          west,1990,3,[]
          west,1991,10,[]
          west,1991,30,[]
          west,1991,99,[bycatch_cpue_outlier]
          west,1992,0,[]
          south,1990,7,[]
    expect:
      rows: [{relative_rate: 0.5, days: 2}, {relative_rate: 1.5, days: 2}]
