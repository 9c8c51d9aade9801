unit_tests:
  - name: the_four_reporting_styles_add_up_to_the_day
    description: The examples of the thesis's Appendix A, one to a vessel. Two of three drags target hake.
    model: day_totals
    given:
      - &omp_2010 {input: ref('rules_in_force'), format: csv, fixture: rules_2010}
      - &companies {input: ref('companies_in_force'), rows: [{company_code: 1}]}
      - input: ref('drag_species')
        format: csv
        rows: |
          vessel_code,drag_date,is_hake_target,paradoxus_kg,effort_min,exclusion_reasons
          1,1989-05-02,true,190,50,[]
          1,1989-05-02,false,10,25,[]
          1,1989-05-02,true,350,100,[]
          2,1989-05-02,true,0,50,[]
          2,1989-05-02,false,0,25,[]
          2,1989-05-02,true,550,100,[]
          3,1989-05-02,true,120,50,[]
          3,1989-05-02,false,120,25,[]
          3,1989-05-02,true,120,100,[]
          4,1989-05-02,true,166,50,[]
          4,1989-05-02,false,166,25,[]
          4,1989-05-02,true,168,100,[]
    expect:
      format: csv
      rows: |
        vessel_code,paradoxus_kg,effort_min,is_hake_target
        1,550,175,true
        2,550,175,true
        3,360,175,true
        4,500,175,true

  - name: exactly_two_thirds_is_a_majority
    description: >-
      Vessel 1 has exactly two thirds; its position is that of the winning Division, and its depth that of all its
      drags. Vessel 2 has three fifths, with Divisions 2.1 and 2.2 voting apart. Excluded drags and unknown
      meshes do not vote. Vessel 4 has no surviving drag.
    model: day_totals
    given:
      - *omp_2010
      - *companies
      - input: ref('drag_species')
        format: csv
        rows: |
          vessel_code,drag_date,company_code,division,is_hake_target,mesh_mm,depth_m,latitude,exclusion_reasons
          1,2005-01-01,1,1.6,true,110,100,30,[]
          1,2005-01-01,1,1.6,true,110,200,32,[]
          1,2005-01-01,1,2.1,false,75,600,36,[]
          2,2005-01-01,2,2.1,true,110,100,35,[]
          2,2005-01-01,2,2.1,true,110,100,35,[]
          2,2005-01-01,2,2.1,true,110,100,35,[]
          2,2005-01-01,2,2.2,false,75,100,35,[]
          2,2005-01-01,2,2.2,false,75,100,35,[]
          3,2005-01-01,1,1.6,true,85,100,30,[]
          3,2005-01-01,1,1.6,true,,100,30,[]
          3,2005-01-01,1,2.1,false,75,900,36,[no_effort]
          3,2005-01-01,1,2.1,false,75,900,36,[no_effort]
          4,2005-01-01,1,1.6,true,110,100,30,[no_effort]
    expect:
      format: csv
      rows: |
        vessel_code,surviving_drags,division,is_hake_target,mesh_mm,depth_m,latitude,is_listed
        1,3,1.6,true,110,300,31,true
        2,5,,false,,100,,false
        3,2,1.6,true,85,100,30,true
        4,0,,,,,,

  - name: day_rules_at_their_limits
    description: Days of 1090 (west) and 865 (south) minutes stay, and those a minute longer go. A day keeps all its reasons.
    model: day_screens
    given:
      - {input: ref('run_settings'), rows: [{coast_boundary: browns_bank}]}
      - input: ref('divisions')
      - input: ref('browns_bank')
      - input: ref('seasons')
      - input: ref('depth_bands')
      - input: ref('fishing_areas')
      - input: ref('effort_limits')
        rows: [{coast: west, max_effort_min: 1090}, {coast: south, max_effort_min: 865}]
      - input: ref('day_totals')
        format: csv
        rows: |
          vessel_code,drag_date,surviving_drags,division,is_listed,is_hake_target,effort_min,capensis_kg,paradoxus_kg,bycatch_kg,other_kg
          1,2005-02-28,1,1.6,true,true,1090,0,0,0,1
          2,2005-03-01,1,1.6,true,true,1091,1,0,0,0
          3,2005-11-30,1,2.2,true,true,865,0,0,1,0
          4,2005-12-01,1,2.1,true,true,866,0,1,0,0
          5,2005-06-01,1,1.5,true,true,100,1,1,0,0
          6,2005-06-01,2,,false,false,100,0,0,0,0
          7,2005-06-01,0,,,,,,,,
    expect:
      format: csv
      rows: |
        vessel_code,season,exclusion_reasons
        1,summer,[]
        2,autumn,[excess_effort]
        3,spring,[]
        4,summer,[excess_effort]
        5,winter,[other_division]
        6,winter,"[no_division_majority, company_not_listed, not_hake_target, zero_catch]"
        7,winter,[no_surviving_drags]

  - name: browns_bank_is_on_the_west_coast
    description: Vessel 1 is on the Bank, with the west coast's limit on effort. The others are just off it.
    model: day_screens
    given:
      - {input: ref('run_settings'), rows: [{coast_boundary: browns_bank}]}
      - input: ref('divisions')
      - input: ref('browns_bank')
      - input: ref('seasons')
      - input: ref('depth_bands')
      - input: ref('fishing_areas')
      - input: ref('effort_limits')
      - input: ref('day_totals')
        format: csv
        rows: |
          vessel_code,division,latitude,longitude,depth_m,effort_min
          1,2.1,36,20.99,200.1,1000
          2,2.1,36,21,300,100
          3,2.1,36,20.5,200,100
    expect:
      format: csv
      rows: |
        vessel_code,coast,area,exclusion_reasons
        1,west,south of 34S20,[]
        2,south,west of 22E,[]
        3,south,west of 22E,[]

  - name: by_division_browns_bank_is_on_the_south_coast
    description: With coast_boundary set to division, a day on the Bank has the south coast's area and limit on effort.
    model: day_screens
    given:
      - {input: ref('run_settings'), rows: [{coast_boundary: division}]}
      - input: ref('divisions')
      - input: ref('browns_bank')
      - input: ref('seasons')
      - input: ref('depth_bands')
      - input: ref('fishing_areas')
      - input: ref('effort_limits')
      - input: ref('day_totals')
        rows: [{division: 2.1, latitude: 36, longitude: 20.99, depth_m: 200.1, effort_min: 1000}]
    expect:
      format: csv
      rows: |
        coast,area,exclusion_reasons
        south,west of 22E,[excess_effort]

  - name: thresholds_are_published_or_interpolated
    description: The 99% quantile of 0, 100 and 200 lies 0.98 of the way from 100 to 200.
    model: outlier_thresholds
    given:
      - *omp_2010
      - {input: ref('run_settings'), rows: [{quantile_source: published}]}
      - input: ref('thresholds_in_force')
        rows: [{logbook_version: omp_2010, coast: west, year: 2009, hake_kg_per_min: 117, bycatch_kg_per_min: 30}]
      - input: ref('day_screens')
        format: csv
        rows: |
          coast,year,hake_kg_per_min,bycatch_kg_per_min,exclusion_reasons
          west,2009,5,5,[]
          west,2010,200,1,[]
          west,2010,0,1,[]
          west,2010,100,1,[]
          west,2010,999,999,[excess_effort]
    expect:
      format: csv
      rows: |
        year,source,max_hake_kg_per_min,max_bycatch_kg_per_min
        2009,published,117,30
        2010,computed,198,1

  - name: a_day_on_the_threshold_stays
    description: Under the 99% rule, a day at both thresholds stays. One just above either of them goes.
    model: day_outliers
    given:
      - input: ref('outlier_thresholds')
        rows: [{coast: west, year: 2009, max_hake_kg_per_min: 117, max_bycatch_kg_per_min: 30}]
      - input: ref('day_screens')
        format: csv
        rows: |
          coast,year,vessel_code,hake_kg_per_min,bycatch_kg_per_min,exclusion_reasons
          west,2009,1,117,30,[]
          west,2009,2,117.001,30,[]
          west,2009,3,117,30.001,[not_hake_target]
    expect:
      format: csv
      rows: |
        vessel_code,exclusion_reasons
        1,[]
        2,[hake_cpue_outlier]
        3,"[not_hake_target, bycatch_cpue_outlier]"

  - name: a_cell_of_five_days_is_sparse
    description: A cell of five days is sparse, and one of six is not. A day that is already excluded does not count.
    model: day_cells
    given:
      - *omp_2010
      - input: ref('day_outliers')
        format: sql
        rows: |
          select
            2009 as year, 'west' as coast, 'deep' as depth_band, area, 1 as vessel_code,
            cast(exclusion_reasons as varchar[]) as exclusion_reasons
          from (values (5, 'a', '[]'), (1, 'a', '[hake_cpue_outlier]'), (6, 'b', '[]'))
            as kinds (copies, area, exclusion_reasons)
          cross join range(copies)
    expect:
      rows: [{area: a, days: 5, is_sparse: true}, {area: b, days: 6, is_sparse: false}]
