sources:
  - name: studies
    schema: raw
    config:
      meta: {side_branch: {allows_rejects: true}}
    description: >-
      The input tables that only the studies read. They share the input folder and the reader with the annual
      refresh's. Every table is optional.
    tables:
      - name: south_lobster_sets
        description: >-
          South Coast rock lobster logbooks, one row per set of traps (Glazer 1999, Table 37). Masses are of tails.
          A blank catch is unknown, never zero.
        config:
          meta: {key: [set_id], refers_to: [south_lobster_landings], one_of: [[[estimated_kg], [reconciled_kg]]]}
        columns:
          - name: set_id
            data_type: varchar
            description: Identifier of the set.
            config:
              meta: {required: value}
          - name: trip_id
            data_type: varchar
            description: Identifier of the voyage.
            config:
              meta: {required: value}
          - name: company_code
            data_type: integer
            description: "{{ doc('company_code') }}"
            config:
              meta: {required: value, min: 0}
          - name: vessel_code
            data_type: integer
            description: "{{ doc('vessel_code') }}"
            config:
              meta: {required: value, min: 0}
          - name: set_date
            data_type: date
            description: Date on which the traps were set.
            config:
              meta: {required: value}
          - name: zone
            data_type: integer
            description: Fishing zone, from 1 to 4.
            config:
              meta: {required: header, min: 0}
          - name: grid
            data_type: integer
            description: Grid block of 10 nautical miles square.
            config:
              meta: {required: header, min: 0}
          - name: depth_m
            data_type: double
            description: Depth, in metres; 0 or blank if unknown.
            config:
              meta: {required: header, min: 0, max: 1000}
          - name: traps
            data_type: integer
            description: Number of traps set.
            config:
              meta: {required: header, min: 0}
          - name: soak_hours
            data_type: double
            description: Time that the traps were in the water, in hours; 0 or blank if unknown.
            config:
              meta: {required: header, min: 0}
          - name: estimated_kg
            data_type: double
            description: The skipper's estimate of the catch, in kg.
            config:
              meta: {min: 0, is_additive: true}
          - name: reconciled_kg
            data_type: double
            description: The catch, in kg, if it has already been reconciled with the landed mass.
            config:
              meta: {min: 0, is_additive: true}

      - name: south_lobster_landings
        description: The inspectors' weighing of each South Coast rock lobster voyage (Glazer 1999, section 16.3).
        config:
          meta: {key: [trip_id]}
        columns:
          - name: trip_id
            data_type: varchar
            description: Identifier of the voyage.
            config:
              meta: {required: value}
          - name: landed_kg
            data_type: double
            description: Landed mass of tails, in kg.
            config:
              meta: {required: header, min: 0, is_additive: true}

      - name: south_lobster_vessels
        description: >-
          When each South Coast rock lobster vessel got its electronics (Glazer 1999, section 16.3). A blank date
          means never. Leave out a vessel about which nothing is known.
        config:
          meta: {key: [vessel_code]}
        columns:
          - name: vessel_code
            data_type: integer
            description: "{{ doc('vessel_code') }}"
            config:
              meta: {required: value, min: 0}
          - name: echo_sounder_date
            data_type: date
            description: Date on which an echo sounder was installed.
            config:
              meta: {required: header}
          - name: gps_date
            data_type: date
            description: Date on which GPS was installed.
            config:
              meta: {required: header}
          - name: video_plotter_date
            data_type: date
            description: Date on which a video plotter was installed.
            config:
              meta: {required: header}

      - name: west_lobster_catches
        description: >-
          West Coast rock lobster catches, one row per vessel and day (Glazer 1999, Tables 48 to 50). The three
          methods can be three files in a folder of this name. A blank catch is unknown, never zero.
        config:
          meta: {key: [method, record_id]}
        columns:
          - name: record_id
            data_type: varchar
            description: Identifier of the record within its method.
            config:
              meta: {required: value}
          - name: catch_date
            data_type: date
            description: Date of the catch.
            config:
              meta: {required: value}
          - name: area
            data_type: integer
            description: Fishing Area. The model covers Areas 3 to 8.
            config:
              meta: {required: value, min: 0}
          - name: method
            data_type: varchar
            description: >-
              Fishing method: trap, bakkie or deck_boat.
            config:
              meta: {required: value, choices: [trap, bakkie, deck_boat]}
          - name: catch_kg
            data_type: double
            description: The catch, in kg; for a deck-boat, that of all its bakkies.
            config:
              meta: {required: header, min: 0, is_additive: true}
          - name: traps_set
            data_type: integer
            description: Number of traps set.
            config:
              meta: {min: 0}
          - name: traps_pulled
            data_type: integer
            description: Number of traps pulled.
            config:
              meta: {min: 0}
          - name: bakkies
            data_type: integer
            description: Number of bakkies that a deck-boat deployed.
            config:
              meta: {min: 0}

      - name: vessel_characteristics
        description: The hake trawlers' characteristics, for base cases 1 to 4 (Glazer 1999, Table 7).
        config:
          meta: {key: [vessel_code]}
        columns:
          - name: vessel_code
            data_type: integer
            description: '{{ doc("vessel_code") }}'
            config:
              meta: {required: value}
          - name: length_m
            data_type: double
            description: Its length, in metres. A vessel with none is left out of those base cases.
            config:
              meta: {required: header, min: 5, max: 150}
          - name: propeller
            data_type: varchar
            description: fixed or variable.
            config:
              meta: {required: header, choices: [fixed, variable]}
          - name: nozzle_date
            data_type: date
            description: When a Kort nozzle was fitted. Blank for never.
            config:
              meta: {required: header}
