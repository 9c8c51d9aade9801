unit_tests:
  - name: estimates_share_out_the_landed_mass
    description: >-
      Trip A landed 120 kg against estimates of 100 kg. B has a blank estimate, C no landing, D estimates of nothing
      but a landing, E nothing at all, and G a rejected row. F arrives reconciled.
    model: south_lobster_catches
    given:
      - input: ref('stg_south_lobster_sets')
        format: csv
        rows: |
          set_id,trip_id,estimated_kg,reconciled_kg,is_rejected
          1,A,25,,false
          2,A,75,,false
          3,B,10,,false
          4,B,,,false
          5,C,10,,false
          6,D,0,,false
          7,E,0,,false
          8,F,,44,false
          9,G,10,,false
          10,G,10,,true
      - input: ref('stg_south_lobster_landings')
        format: csv
        rows: |
          trip_id,landed_kg
          A,120
          B,50
          D,50
          E,0
          G,50
    expect:
      format: csv
      rows: |
        set_id,catch_kg,exclusion_reasons
        1,30,[]
        2,90,[]
        3,,[trip_lacks_estimate]
        4,,[trip_lacks_estimate]
        5,,[no_landed_mass]
        6,,[trip_lacks_estimate]
        7,0,[]
        8,44,[]
        9,,[trip_lacks_estimate]
        10,,"[rejected_row, trip_lacks_estimate]"

  - name: sets_get_their_split_year_and_levels
    description: >-
      1993/94 ran for 13 months, and later years start in October. A depth band includes its lower bound, and a soak
      its upper. GPS counts from the day of its installation.
    model: south_lobster_screens
    given:
      - &rules
        input: ref('south_lobster_rules')
        rows:
          - first_company_code: 1
            last_company_code: 4
            zone_model_max_soak_hours: 24
            min_grid_share: 0.25
            later_first_month: 10
      - input: ref('south_lobster_years')
        rows: [{year: 1993, first_date: 1993-09-01, last_date: 1994-09-30}]
      - {input: ref('south_lobster_seasons'), rows: []}
      - input: ref('south_lobster_bands')
        format: csv
        rows: |
          factor,level,lower,upper
          depth_band,d125,100,150
          depth_band,d175,150,200
          soak_band,soak1,,24
          soak_band,soak2,24,48
      - input: ref('stg_south_lobster_vessels')
        rows: [{vessel_code: 1, gps_date: 1994-09-30}]
      - input: ref('south_lobster_catches')
        format: csv
        rows: |
          set_id,set_date,company_code,vessel_code,traps,depth_m,soak_hours,exclusion_reasons
          1,1993-09-01,1,1,100,150,24,[]
          2,1994-09-30,4,1,100,149,25,[]
          3,1995-09-30,5,1,100,150,24,[]
          4,1995-10-01,1,2,100,150,24,[]
          5,1993-08-31,1,1,100,150,24,[]
          6,1993-09-01,1,1,0,,,[]
    expect:
      format: csv
      rows: |
        set_id,year,depth_band,soak_band,gps,exclusion_reasons
        1,1993,d175,soak1,absent,[]
        2,1993,d125,soak2,installed,[]
        3,1994,d175,soak1,installed,[minor_company]
        4,1995,d175,soak1,,[no_vessel_record]
        5,,d175,soak1,absent,[outside_season]
        6,1993,,,absent,"[no_effort, no_depth, no_soak_time]"

  - name: the_zone_and_grid_models_take_different_sets
    description: With a minimum share of a quarter, grid 2 has only one of the five sets that count.
    model: south_lobster_verdicts
    given:
      - *rules
      - {input: ref('south_lobster_zones'), rows: [{zone: 1}]}
      - input: ref('south_lobster_screens')
        format: csv
        rows: |
          set_id,zone,grid,soak_hours,exclusion_reasons
          1,1,1,24,[]
          2,1,1,25,[]
          3,7,1,24,[]
          4,1,1,24,[]
          5,1,2,24,[]
          6,1,2,24,[no_effort]
          7,1,,24,[]
    expect:
      format: csv
      rows: |
        set_id,zone_exclusion_reasons,grid_exclusion_reasons
        1,[],[]
        2,[long_soak],[]
        3,[unknown_zone],[]
        4,[],[]
        5,[],[minor_grid]
        6,[no_effort],[no_effort]
        7,[],[no_grid]

  - name: each_method_has_its_effort_and_double_pulls_are_marked
    model: west_lobster_verdicts
    given:
      - {input: ref('west_lobster_rules'), rows: [{first_year: 1993, first_month: 11}]}
      - {input: ref('west_lobster_areas'), rows: [{area: 3}]}
      - input: ref('west_lobster_months')
        rows: [{calendar_month: 11, month: 11}, {calendar_month: 9, month: 5}]
      - input: ref('stg_west_lobster_catches')
        format: csv
        rows: |
          record_id,catch_date,area,method,catch_kg,traps_set,traps_pulled,bakkies
          1,1993-11-01,3,trap,9,40,40,
          2,1994-09-30,3,trap,9,40,41,
          3,1994-11-01,3,bakkie,0,,,
          4,1994-11-01,3,deck_boat,9,,,6
          5,1994-11-01,3,trap,9,40,0,
          6,1994-11-01,3,trap,9,,40,
          7,1993-09-30,3,bakkie,9,,,
          8,1994-10-01,3,bakkie,9,,,
          9,1994-11-01,2,bakkie,9,,,
          10,1994-11-01,3,deck_boat,,,,
    expect:
      format: csv
      rows: |
        record_id,year,month,effort,pull,exclusion_reasons
        1,1993,11,40,single,[]
        2,1993,5,41,double,[]
        3,1994,11,1,single,[]
        4,1994,11,6,single,[]
        5,1994,11,0,single,[no_effort]
        6,1994,11,40,,[no_traps_set]
        7,1992,5,1,single,[earlier_size_limit]
        8,1993,,1,single,[outside_season]
        9,1994,11,1,single,[other_area]
        10,1994,11,,single,"[no_effort, no_catch_recorded]"

  - name: strata_weigh_areas_by_size_and_seasons_equally
    description: A season, or a pooled month, counts once however many calendar months it has.
    model: lobster_strata
    given:
      - input: ref('south_lobster_seasons')
        rows: [{month: 1, season: seas2}, {month: 2, season: seas2}, {month: 4, season: seas3}]
      - {input: ref('south_lobster_zones'), rows: [{zone: 1, area_km2: 100}, {zone: 2, area_km2: 300}]}
      - input: ref('west_lobster_months')
        rows: [{calendar_month: 5, month: 5}, {calendar_month: 6, month: 5}]
      - {input: ref('west_lobster_areas'), rows: [{area: 3, area_km2: 30}, {area: 4, area_km2: 10}]}
    expect:
      format: csv
      rows: |
        dataset,season,zone,area,weight
        south_lobster_zone,seas2,1,,0.125
        south_lobster_zone,seas2,2,,0.375
        south_lobster_zone,seas3,1,,0.125
        south_lobster_zone,seas3,2,,0.375
        south_lobster_grid,seas2,,,0.5
        south_lobster_grid,seas3,,,0.5
        west_lobster,,,3,0.75
        west_lobster,,,4,0.25
