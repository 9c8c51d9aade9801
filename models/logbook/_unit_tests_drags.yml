unit_tests:
  - name: blank_catches_are_zero_and_only_hake_is_hake
    description: A blank catch is 0 kg, a mesh of 0 is unknown, and a blank target is not hake. A rejected row is left out.
    model: stg_drags
    given:
      - input: ref('live_drags')
        format: csv
        rows: |
          drag_id,target_species,latitude,mesh_mm,snoek_kg,monk_kg,other_kg,is_rejected
          tally,hake,-33.5,0,,,,false
          bycatch,m,33.5,110,1,2,4,false
          no target,,33.5,,,,,false
          rejected,hake,33.5,,,,,true
    expect:
      format: csv
      rows: |
        drag_id,is_hake_target,latitude,mesh_mm,hake_kg,bycatch_kg
        tally,true,33.5,,0,0
        bycatch,false,33.5,110,0,3
        no target,false,33.5,,0,0

  - name: hake_beyond_rounding_is_ungraded
    description: The categories add up to 100 kg. A total of 101 kg is rounding, but one of 102 kg adds 2 kg of ungraded hake.
    model: drags_completed
    given:
      - &omp_2010 {input: ref('rules_in_force'), format: csv, fixture: rules_2010}
      - input: ref('drags_in_force')
        format: csv
        rows: |
          drag_id,hake_kg,small_kg,medium_kg,large_kg,pq_kg,ungraded_kg,fillet_kg
          rounding,101,10,20,30,15,20,5
          excess,102,10,20,30,15,20,5
          no total,0,10,20,30,15,20,5
    expect:
      format: csv
      rows: |
        drag_id,ungraded_kg,logged_kg
        rounding,20,101
        excess,22,102
        no total,20,100

  - name: omp_2006_excludes_unmapped_landings
    description: OMP-2006 excludes each kind of unmapped landing, but keeps a landing of one drag.
    model: landing_screens
    given:
      - &omp_2006 {input: ref('rules_in_force'), format: csv, fixture: rules_2006}
      - &screened_drags {input: ref('drags_completed'), format: csv, fixture: screened_drags}
      - &screened_landings {input: ref('stg_landings'), format: csv, fixture: screened_landings}
    expect:
      format: csv
      rows: |
        landing_id,treatment,exclusion_reasons
        clean,mapped,[]
        one drag,mapped,[]
        no hake,excluded,[landing_no_sized_hake]
        no sizes,excluded,[landing_no_sized_hake]
        dne fillets,excluded,[landing_dne_fillets]
        dne pq,excluded,[landing_dne_pq_no_large]
        dne sized,excluded,[landing_dne_sized_hake]
        rejected,excluded,[landing_rejected]

  - name: omp_2010_recovers_unmapped_landings
    description: A blank landed mass is the drags' hake plus all the dummy drag's.
    model: landing_screens
    given: [*omp_2010, *screened_drags, *screened_landings]
    expect:
      format: csv
      rows: |
        landing_id,treatment,exclusion_reasons,landed_kg
        clean,mapped,[],32
        one drag,excluded,[landing_single_drag],10
        no hake,excluded,[landing_no_hake],0
        no sizes,recovered,[],20
        dne fillets,recovered,[],50
        dne pq,recovered,[],21
        dne sized,recovered,[],23
        rejected,excluded,[landing_rejected],20

  - name: depths_are_filled_and_bands_include_their_upper_bound
    description: A depth of 0, 999 or blank becomes the day's mean. A drag at 200 m is in the band 101-200 m.
    model: drag_places
    given:
      - *omp_2010
      - input: ref('divisions')
      - input: ref('coast_extents')
      - input: ref('seasons')
      - input: ref('depth_bands')
      - input: ref('fishing_areas')
      - input: ref('drags_completed')
        format: csv
        rows: |
          drag_id,vessel_code,drag_date,division,depth_m,latitude,longitude
          200 m,1,2005-03-31,1.6,200,31,17
          200.3 m,1,2005-04-01,1.6,200.3,31.001,17
          34 deg 20,2,2005-04-01,1.6,300,34.33333333333,18
          past 34 deg 20,2,2005-04-01,1.6,500,34.3334,18
          zero,2,2005-04-01,2.1,0,35,22
          code,2,2005-04-01,2.2,999,35,21.999
          blank,2,2005-04-01,1.5,,28,15
          unknown all day,3,2005-04-01,1.6,0,33,17
    expect:
      format: csv
      rows: |
        drag_id,depth_m,coast,depth_band,area,quarter
        200 m,200,west,west 101-200 m,north of 31S,1
        200.3 m,200.3,west,west 201-300 m,31S to 33S,2
        34 deg 20,300,west,west 201-300 m,33S to 34S20,2
        past 34 deg 20,500,west,west over 400 m,south of 34S20,2
        zero,400,south,south over 200 m,east of 22E,2
        code,400,south,south over 200 m,west of 22E,2
        blank,400,west,west 301-400 m,north of 31S,2
        unknown all day,,west,,31S to 33S,2

  - name: pq_ungraded_broken_and_fillets_are_allocated_in_order
    description: >-
      The dummy drag's 40 kg of PQ goes 10 and 30 to drags a and b, by their large hake. With its own PQ, a has
      20 + 40 + 40, and its 100 kg ungraded doubles that; b has 80 + 120. The dummy drag's 200 kg of unsized hake
      adds half to those 400 kg. Then a's 100 kg of fillets add 15, 62 and 23. The recovered landing's 90 kg is
      shared 1 to 2.
    model: drag_sizes
    given:
      - *omp_2010
      - &fillets
        input: ref('fillet_mix')
        rows: [{small_share: 0.15, medium_share: 0.62, large_share: 0.23}]
      - input: ref('landing_screens')
        format: csv
        rows: |
          landing_id,treatment,exclusion_reasons,large_kg,gradable_kg,dne_pq_kg,dne_unsized_kg,logged_kg,landed_kg
          mapped,mapped,[],80,360,40,200,,
          recovered,recovered,[],0,0,0,0,30,90
      - input: ref('drag_places')
        format: csv
        rows: |
          drag_id,landing_id,small_kg,medium_kg,large_kg,pq_kg,ungraded_kg,fillet_kg,has_sizes,logged_kg,depth_m
          a,mapped,20,40,20,10,100,100,true,290,300
          b,mapped,80,30,60,0,0,0,true,170,300
          unsized,mapped,0,0,0,0,50,0,false,50,300
          empty,mapped,0,0,0,0,0,0,false,0,300
          c,recovered,0,0,0,0,10,0,false,10,300
          d,recovered,0,0,0,0,20,0,false,20,300
    expect:
      format: csv
      rows: |
        drag_id,small_kg,medium_kg,large_kg,recovered_kg,exclusion_reasons
        a,75,182,143,,[]
        b,120,45,135,,[]
        unsized,,,,,[unsized_hake]
        empty,0,0,0,,[]
        c,,,,30,[]
        d,,,,60,[]

  - name: a_drag_keeps_all_its_reasons
    description: A drag just inside every limit stays. One that breaks them all has each reason, after its landing's.
    model: drag_sizes
    given:
      - *omp_2010
      - *fillets
      - input: ref('landing_screens')
        format: csv
        rows: |
          landing_id,treatment,exclusion_reasons
          kept,mapped,[]
          lost,excluded,[landing_single_drag]
      - input: ref('drag_places')
        format: csv
        rows: |
          drag_id,landing_id,effort_min,depth_m,vessel_code,grid
          just inside,kept,1,300,499,899
          no grid,kept,1,300,499,
          all wrong,lost,0,,500,900
    expect:
      format: csv
      rows: |
        drag_id,exclusion_reasons
        just inside,[]
        no grid,[]
        all wrong,"[landing_single_drag, no_effort, no_depth, foreign_vessel, grid_out_of_range]"

  - name: a_size_mix_needs_five_donors_or_a_wider_pool
    description: Area a has 5 donors in quarter 1, and b has 4; drags that are excluded or have no hake are no donors.
    model: recovery_mixes
    given:
      - *omp_2010
      - input: ref('drag_sizes')
        format: sql
        rows: |
          select
            2005 as year, depth_band, area, quarter, treatment, small_kg, 0 as medium_kg, large_kg,
            cast(exclusion_reasons as varchar[]) as exclusion_reasons
          from (values
            (5, 'deep', 'a', 1, 'mapped', 1, 3, '[]'),
            (4, 'deep', 'b', 1, 'mapped', 15, 0, '[]'),
            (1, 'deep', 'b', 1, 'mapped', 0, 0, '[]'),
            (1, 'deep', 'b', 1, 'mapped', 99, 0, '[no_effort]'),
            (1, 'deep', 'a', 2, 'mapped', 0, 50, '[]'),
            (4, 'shallow', 'a', 1, 'mapped', 1, 1, '[]'),
            (1, 'deep', 'a', 1, 'recovered', null, null, '[]'),
            (1, 'deep', 'b', 1, 'recovered', null, null, '[]'),
            (1, 'deep', 'a', 2, 'recovered', null, null, '[]'),
            (1, 'shallow', 'a', 1, 'recovered', null, null, '[]')
          ) as kinds (copies, depth_band, area, quarter, treatment, small_kg, large_kg, exclusion_reasons)
          cross join range(copies)
    expect:
      format: csv
      rows: |
        depth_band,area,quarter,pooling,donors,small_share
        deep,a,1,cell,5,0.25
        deep,b,1,areas pooled,9,0.8125
        deep,a,2,areas and quarters pooled,10,0.5

  - name: a_year_outside_the_split_table_takes_the_nearest
    description: The table has 1984 to 1986. So 1978 takes the effect of 1984, and 2030 that of 1986.
    model: split_curves
    given:
      - *omp_2006
      - input: ref('drags_in_force')
        rows: [{drag_date: 1978-01-01}, {drag_date: 1985-01-01}, {drag_date: 2030-01-01}]
      - input: ref('split_years_in_force')
        format: csv
        rows: |
          logbook_version,coast,year,small_m
          omp_2006,west,1984,1
          omp_2006,west,1985,2
          omp_2006,west,1986,4
          omp_2010,west,2030,8
      - input: ref('split_bins_in_force')
        rows: [{logbook_version: omp_2006, coast: west, small_m: 10}]
      - input: ref('split_sizes_in_force')
        rows: [{logbook_version: omp_2006, coast: west, size: small, shift_m: 200, summer_effect_m: -40, summer_weight: 0.5}]
    expect:
      rows: [{year: 1978, small_midpoint_m: 191}, {year: 1985, small_midpoint_m: 192}, {year: 2030, small_midpoint_m: 194}]

  - name: species_split_at_the_midpoint_and_recovery_without_donors
    description: At its midpoint a size is half of each species. A longshore bin includes its lower bound.
    model: drag_species
    given:
      - input: ref('split_curves')
        format: csv
        rows: |
          coast,year,from_degrees,below_degrees,small_slope_per_m,medium_slope_per_m,large_slope_per_m,small_midpoint_m,medium_midpoint_m,large_midpoint_m
          west,2005,,30,9,9,9,9000,9000,9000
          west,2005,30,,9,9,9,-9000,300,9000
      - input: ref('recovery_mixes')
        rows: [{year: 2005, depth_band: deep, area: a, quarter: 1, pooling: cell, small_share: 0.25, medium_share: 0.25, large_share: 0.5}]
      - input: ref('drag_sizes')
        format: csv
        rows: |
          drag_id,coast,year,longshore_degrees,depth_m,depth_band,area,quarter,small_kg,medium_kg,large_kg,recovered_kg,exclusion_reasons
          below the bound,west,2005,29.999,300,deep,a,1,10,20,40,,[]
          on the bound,west,2005,30,300,deep,a,1,10,20,40,,[]
          recovered,west,2005,30,300,deep,a,1,,,,80,[]
          no donors,west,2005,30,300,deep,b,1,,,,80,[]
          no donors or hake,west,2005,30,300,deep,b,1,,,,0,[]
    expect:
      format: csv
      rows: |
        drag_id,capensis_kg,paradoxus_kg,exclusion_reasons
        below the bound,70,0,[]
        on the bound,50,20,[]
        recovered,50,30,[]
        no donors,,,[no_size_donors]
        no donors or hake,0,0,[]
