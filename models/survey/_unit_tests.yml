unit_tests:
  - name: valid_hauls_at_their_limits
    description: 3 knots for 20 minutes is one mile, and 18.52 m is a hundredth of one.
    model: haul_screens
    given:
      - &rules
        input: ref('survey_rules')
        format: csv
        rows: |
          min_duration_min,max_duration_min,min_speed_knots,max_speed_knots,metres_per_nautical_mile,min_coverage
          20,35,3,3.5,1852,0.95
      - input: ref('coast_extents')
      - {input: ref('excluded_hauls'), rows: []}
      - input: ref('survey_limits')
        format: csv
        rows: |
          survey_id,min_duration_min,max_duration_min,min_speed_knots,max_speed_knots
          s,20,35,3,3.5
          longest only,,60,,
      - input: ref('strata_in_force')
        format: csv
        rows: |
          coast,stratum,above_m,up_to_m
          west,0-100,0,100
          west,101-500,100,500
      - input: ref('stg_survey_hauls')
        format: csv
        rows: |
          survey_id,haul_id,coast,stratum,depth_m,speed_knots,duration_min,net_width_m,swept_area_nm2,is_discounted
          s,lowest,west,,100,3,20,18.52,,false
          s,highest,west,,500,3.5,35,,2,false
          s,below,west,,100.5,2.9,19,,2,false
          s,above,west,,501,3.6,36,,2,true
          s,untested,west,000-100 m,,,,,2,false
          s,no width,west,,50,3,30,,,false
          longest only,short and slow,west,,50,1,5,,2,false
          longest only,too long,west,,50,1,61,,2,false
    expect:
      format: csv
      rows: |
        haul_id,stratum,swept_area_nm2,exclusion_reasons
        lowest,0-100,0.01,[]
        highest,101-500,2,[]
        below,101-500,2,"[duration_out_of_range, speed_out_of_range]"
        above,,2,"[marked_invalid, duration_out_of_range, speed_out_of_range, outside_strata]"
        untested,0-100,2,[]
        no width,0-100,,[no_swept_area]
        short and slow,0-100,2,[]
        too long,0-100,2,[duration_out_of_range]

  - name: only_a_hake_survey_has_the_hake_limits
    description: A hake survey has the paper's limits, and a cod survey has none. The user's own limits come first.
    model: survey_limits
    given:
      - *rules
      - input: ref('stg_haul_limits')
        rows: [{coast: south, max_duration_min: 60}]
      - input: ref('stg_survey_hauls')
        rows: [{survey_id: hake, coast: west}, {survey_id: cod, coast: west}, {survey_id: own limits, coast: south}]
      - input: ref('stg_survey_catches')
        rows: [{survey_id: hake, species: capensis}, {survey_id: cod, species: cod}, {survey_id: own limits, species: paradoxus}]
    expect:
      format: csv
      rows: |
        survey_id,limits_from,min_duration_min,max_duration_min,max_speed_knots
        hake,hake_survey,20,35,3.5
        cod,,,,
        own limits,haul_limits,,60,

  - name: no_row_is_zero_but_a_blank_is_unknown
    description: A haul with no row for a species caught 0 kg. A blank mass or an unreadable species makes its catch unknown.
    model: haul_catches
    given:
      - input: ref('haul_screens')
        format: csv
        rows: |
          survey_id,haul_id,swept_area_nm2,is_valid
          s,two categories,0.5,true
          s,no row,0.5,true
          s,one blank,0.5,true
          s,unreadable species,0.5,true
          s,invalid,0.5,false
      - input: ref('stg_survey_catches')
        format: csv
        rows: |
          survey_id,haul_id,species,catch_kg,is_rejected
          s,two categories,capensis,1,false
          s,two categories,capensis,2,false
          s,one blank,capensis,1,false
          s,one blank,capensis,,false
          s,unreadable species,,,true
          s,invalid,capensis,9,false
    expect:
      format: csv
      rows: |
        haul_id,catch_kg
        two categories,3
        no row,0
        one blank,
        unreadable species,
        invalid,9

  - name: only_valid_hauls_have_a_density
    description: A catch of 3 kg on half a square nautical mile is a density of 6. An invalid haul has no row.
    model: haul_densities
    given:
      - input: ref('haul_catches')
        format: csv
        rows: |
          haul_id,catch_kg,swept_area_nm2,is_valid
          known,3,0.5,true
          unknown,,0.5,true
          invalid,9,0.5,false
    expect:
      format: csv
      rows: |
        haul_id,density_kg_per_nm2
        known,6
        unknown,

  - name: stratum_biomass_and_its_standard_error
    description: Densities of 0, 0, 0 and 400 have a mean of 100 and an SD of 200, so an SE of 100.
    model: stratum_biomass
    given:
      - {input: ref('unrecorded_species'), rows: []}
      - input: ref('run_settings')
        rows: [{single_haul_variance: biomass}]
      - input: ref('haul_screens')
        rows: [{survey_id: s, coast: west}]
      - input: ref('stg_survey_catches')
        rows: [{species: capensis, is_rejected: false}]
      - input: ref('strata_in_force')
        format: csv
        rows: |
          coast,stratum,area_nm2
          west,four hauls,3000
          west,one haul,2000
          west,one station,1000
          west,none,1000
      - input: ref('haul_densities')
        format: csv
        rows: |
          survey_id,species,stratum,station,density_kg_per_nm2
          s,capensis,four hauls,a,0
          s,capensis,four hauls,b,0
          s,capensis,four hauls,c,0
          s,capensis,four hauls,d,400
          s,capensis,four hauls,e,
          s,capensis,one haul,f,7
          s,capensis,one station,g,2
          s,capensis,one station,g,4
    expect:
      format: csv
      rows: |
        stratum,hauls,positive_hauls,biomass_t,se_t
        four hauls,4,1,300,300
        one haul,1,1,14,14
        one station,2,2,3,3
        none,0,0,,

  - name: coverage_calibration_and_supplied_surveys
    description: A survey that covers 95% is complete, and one that covers 94% is not. A gear with no factor gets no calibration.
    model: survey_totals
    given:
      - *rules
      - input: ref('coast_bands')
        rows: [{survey_id: 94 percent along the coast, area_share: 0.06, is_covered: false}]
      - input: ref('gear_factors_in_force')
        rows: [{gear: old, species: capensis, factor: 0.5}]
      - input: ref('stg_gear_calibration')
        rows: [{gear: own, species: capensis, factor: 2}]
      - input: ref('stratum_biomass')
        format: csv
        rows: |
          survey_id,year,coast,season,gear,species,area_nm2,hauls,biomass_t,se_t
          95 percent,2001,west,summer,old,capensis,50,2,10,3
          95 percent,2001,west,summer,old,capensis,45,2,30,4
          95 percent,2001,west,summer,old,capensis,5,0,,
          94 percent,2002,west,summer,nansen,capensis,94,2,10,3
          94 percent,2002,west,summer,nansen,capensis,6,0,,
          94 percent along the coast,2004,west,summer,old,capensis,100,2,10,3
      - input: ref('stg_survey_indices')
        format: csv
        rows: |
          year,coast,season,gear,species,biomass_t
          2001,west,summer,old,capensis,999
          2003,west,summer,own,capensis,7
    expect:
      format: csv
      rows: |
        survey_id,biomass_t,se_t,calibrated_biomass_t,is_complete
        95 percent,40,5,20,true
        94 percent,10,3,,false
        94 percent along the coast,10,3,5,false
        west_summer_2003,7,,14,true
