unit_tests:
  - name: each_product_goes_where_its_rule_says
    description: A product that no drag has goes to the dummy drag from 2000, and follows the drags' hake before that.
    model: landing_products
    given:
      - &column_map {input: "source('inputs', 'column_map')", rows: []}
      - &code_map {input: "source('inputs', 'code_map')", rows: []}
      - {input: ref('product_rules'), rows: [{first_dummy_drag_year: 2000}]}
      - input: source('inputs', 'product_codes')
        format: csv
        rows: |
          product_code,category,raising_factor
          S,hake_small,2
          B,hake_broken,1.5
          N,snoek,1
          M,monk,3
          O,other,1
          I,ignore,
      - input: source('inputs', 'drags')
        format: csv
        rows: |
          drag_id,landing_id,drag_date
          1,new,2000-01-01
          2,old,1999-12-31
          3,old,2000-01-01
          4,mismatched,2005-01-01
          5,unweighed,2005-01-01
      - input: source('inputs', 'drag_catches')
        format: csv
        rows: |
          drag_id,product_code,mass_kg
          1,S,40
          1,N,5
          2,S,10
          3,S,30
          4,S,10
          5,S,10
      - input: source('inputs', 'landing_catches')
        format: csv
        rows: |
          landing_id,product_code,mass_kg
          new,S,50
          new,B,10
          new,M,1
          new,O,25
          new,I,7
          old,S,30
          old,B,10
          mismatched,B,20
          stray,S,1
    expect:
      format: csv
      rows: |
        landing_id,product_code,went_to,live_kg,per_estimated_kg,per_hake_kg
        new,S,drags,100,2.5,
        new,N,not_weighed,0,,
        new,B,dummy_drag,15,,
        new,M,dummy_drag_bycatch,3,,
        new,O,drags_by_hake,25,,0.25
        new,I,ignored,,,
        old,S,drags,60,1.5,
        old,B,drags_by_hake,15,,0.25
        mismatched,S,mismatched,0,2,
        mismatched,B,mismatched,30,1.5,
        unweighed,S,estimates_kept,20,2,
        stray,S,no_drags,2,,

  - name: a_drag_gets_its_share_by_estimate_and_by_hake
    description: Drags with estimates of 10 and 30 kg share every product of their landing 1 to 3.
    model: converted_drags
    given:
      - *column_map
      - *code_map
      - input: source('inputs', 'drags')
        rows: [{drag_id: a, landing_id: L}, {drag_id: b, landing_id: L}, {drag_id: no catch, landing_id: L}]
      - input: source('inputs', 'drag_catches')
        rows: [{drag_id: a, product_code: S, mass_kg: 10}, {drag_id: b, product_code: S, mass_kg: 30}]
      - input: ref('landing_products')
        format: csv
        rows: |
          landing_id,product_code,is_hake,drag_column,went_to,per_estimated_kg,per_hake_kg
          L,S,true,hake_small_kg,drags,2,
          L,B,true,hake_ungraded_kg,drags_by_hake,,0.25
          L,O,false,other_kg,drags_by_hake,,0.5
    expect:
      format: csv
      rows: |
        drag_id,hake_small_kg,hake_ungraded_kg,hake_kg,other_kg
        a,20,5,25,10
        b,60,15,75,30
        no catch,0,0,0,0

  - name: the_fillets_are_one_in_the_dummy_drag
    description: Two kinds of fillet, of 2 and 4 kg, are 6 kg in the dummy drag. The monk is not part of the landed hake.
    model: converted_landings
    given:
      - input: ref('landing_products')
        format: csv
        rows: |
          landing_id,category,is_hake,went_to,weighed_kg,live_kg
          L,hake_small,true,drags,1,100
          L,hake_fillet_small,true,dummy_drag,1,2
          L,hake_fillet_medium,true,dummy_drag,1,4
          L,hake_broken,true,dummy_drag,1,8
          L,monk,false,dummy_drag_bycatch,1,16
          unweighed,hake_small,true,estimates_kept,0,32
    expect:
      rows: [{landing_id: L, landed_hake_kg: 114, dne_small_kg: 0, dne_fillet_kg: 6, dne_broken_kg: 8}]
