sources:
  - name: inputs
    schema: raw
    description: >-
      The tables of the input folder. Before any model runs, the reader loads each into the raw schema,
      adding source_file, source_line and is_rejected to every row. It takes each column's type and limits
      from this file. Every table is optional.
    tables:
      - name: drags
        description: >-
          The offshore trawl logbooks, one row per drag (Table B1 of both procedures). Masses are nominal
          (live) kg. A blank catch is 0, as on a daily tally. With drag_catches, it has no masses.
        config:
          meta: {key: [drag_id], refers_to: [landings]}
        columns:
          - name: drag_id
            data_type: varchar
            description: "{{ doc('drag_id') }}"
            config:
              meta: {required: value}
          - name: landing_id
            data_type: varchar
            description: "{{ doc('landing_id') }}"
            config:
              meta: {required: value}
          - name: company_code
            data_type: integer
            description: "{{ doc('company_code') }}"
            config:
              meta: {required: value, min: 0, why_numeric: the procedure lists companies by number}
          - name: vessel_code
            data_type: integer
            description: "{{ doc('vessel_code') }}"
            config:
              meta: {required: value, min: 0, why_numeric: codes of 500 and over are foreign vessels}
          - name: drag_date
            data_type: date
            description: "{{ doc('drag_date') }}"
            config:
              meta: {required: value, not_after: landing_date}
          - name: effort_min
            data_type: double
            description: Time trawled, in minutes or as h:mm. A drag with 0 or less is excluded.
            config:
              meta: {required: value, notation: minutes, is_additive: true, between_times: [start_time, end_time]}
          - name: division
            data_type: double
            description: >-
              ICSEAF Division: 1.6 is the west coast, 2.1 and 2.2 the south coast.
            config:
              meta: {required: value, min: 0, max: 9}
          - name: grid
            data_type: integer
            description: Grid block of 20 minutes square.
            config:
              meta: {required: header, min: 0}
          - name: depth_m
            data_type: double
            description: Depth, in metres; 0, 999 or blank if unknown.
            config:
              meta: {required: header, min: 0, max: 3000}
          - name: target_species
            data_type: varchar
            description: Species targeted. H or hake is hake; anything else, or blank, is other.
            config:
              meta: {required: header, codes: target}
          - name: latitude
            data_type: double
            description: Latitude, in decimal degrees south, with either sign.
            config:
              meta: {required: value, either_sign: true, min: 22, max: 40, notation: latitude}
          - name: longitude
            data_type: double
            description: Longitude, in decimal degrees east.
            config:
              meta: {required: value, min: 10, max: 35, notation: longitude}
          - name: hake_kg
            data_type: double
            description: All hake, in kg.
            config:
              meta: {required: header, blank_is_zero: true, min: 0}
          - name: hake_small_kg
            data_type: double
            description: Small hake, in kg.
            config:
              meta: {required: header, blank_is_zero: true, min: 0}
          - name: hake_medium_kg
            data_type: double
            description: Medium hake, in kg.
            config:
              meta: {required: header, blank_is_zero: true, min: 0}
          - name: hake_large_kg
            data_type: double
            description: Large hake, in kg.
            config:
              meta: {required: header, blank_is_zero: true, min: 0}
          - name: snoek_kg
            data_type: double
            description: Snoek, in kg.
            config:
              meta: {required: header, blank_is_zero: true, min: 0}
          - name: horse_mackerel_kg
            data_type: double
            description: Horse mackerel, in kg.
            config:
              meta: {required: header, blank_is_zero: true, min: 0}
          - name: landing_date
            data_type: date
            description: Date on which the catch was landed.
          - name: start_time
            data_type: varchar
            description: Time at which the drag started. With end_time, it gives an effort_min that is blank.
          - name: mesh_mm
            data_type: double
            description: Mesh size, in mm; 0 or blank if unknown.
            config:
              meta: {min: 0}
          - name: power_factor
            data_type: varchar
            description: The vessel's power factor of the early 1970s. Only the studies' fleet_power uses it.
          - name: vessel_class
            data_type: varchar
            description: Tonnage class of the vessel. Kept as given; no rule uses it.
          - name: hake_ungraded_kg
            data_type: double
            description: Ungraded hake, in kg.
            config:
              meta: {blank_is_zero: true, min: 0}
          - name: hake_fillet_small_kg
            data_type: double
            description: Hake made into small fillets, in kg.
            config:
              meta: {blank_is_zero: true, min: 0}
          - name: hake_fillet_medium_kg
            data_type: double
            description: Hake made into medium fillets, in kg.
            config:
              meta: {blank_is_zero: true, min: 0}
          - name: hake_fillet_ungraded_kg
            data_type: double
            description: Hake made into ungraded fillets, in kg.
            config:
              meta: {blank_is_zero: true, min: 0}
          - name: hake_pq_kg
            data_type: double
            description: Prime-quality (PQ) hake, in kg.
            config:
              meta: {blank_is_zero: true, min: 0}
          - name: monk_kg
            data_type: double
            description: Monk, in kg.
            config:
              meta: {blank_is_zero: true, min: 0}
          - name: kingklip_kg
            data_type: double
            description: Kingklip, in kg.
            config:
              meta: {blank_is_zero: true, min: 0}
          - name: east_coast_sole_kg
            data_type: double
            description: East coast sole, in kg.
            config:
              meta: {blank_is_zero: true, min: 0}
          - name: west_coast_sole_kg
            data_type: double
            description: West coast sole, in kg.
            config:
              meta: {blank_is_zero: true, min: 0}
          - name: mackerel_kg
            data_type: double
            description: Mackerel, in kg.
            config:
              meta: {blank_is_zero: true, min: 0}
          - name: white_squid_kg
            data_type: double
            description: White squid, in kg.
            config:
              meta: {blank_is_zero: true, min: 0}
          - name: red_squid_kg
            data_type: double
            description: Red squid, in kg.
            config:
              meta: {blank_is_zero: true, min: 0}
          - name: other_kg
            data_type: double
            description: All other species (undeclared bycatch), in kg.
            config:
              meta: {blank_is_zero: true, min: 0}
          - name: end_time
            data_type: varchar
            description: Time at which the drag ended. One before start_time is on the next day.
            config:
              meta: {is_alternative: true}
          - name: latitude_minutes
            data_type: double
            description: Minutes of arc, where latitude holds only the whole degrees.
            config:
              meta: {is_alternative: true, min: 0, max: 60}
          - name: longitude_minutes
            data_type: double
            description: Minutes of arc, where longitude holds only the whole degrees.
            config:
              meta: {is_alternative: true, min: 0, max: 60}

      - name: landings
        description: >-
          One row per landing, with its dummy drag ("dne"): the hake that was landed but matches no drag. A
          blank dne mass is 0, and a landing with no row has no dummy drag.
        config:
          meta: {key: [landing_id]}
        columns:
          - name: landing_id
            data_type: varchar
            description: "{{ doc('landing_id') }}"
            config:
              meta: {required: value}
          - name: landed_hake_kg
            data_type: double
            description: >-
              All hake weighed ashore, in nominal kg. If blank, the drags' hake plus the dummy drag's is
              used.
            config:
              meta:
                min: 0
                is_additive: true
                if_absent: Without it, the landed mass is taken to be the logged hake plus the dummy drag.
                also_called: [landed, landing kg, landing mass, landing weight]
          - name: dne_small_kg
            data_type: double
            description: Small hake in the dummy drag, in kg.
            config:
              meta: {blank_is_zero: true, min: 0}
          - name: dne_medium_kg
            data_type: double
            description: Medium hake in the dummy drag, in kg.
            config:
              meta: {blank_is_zero: true, min: 0}
          - name: dne_large_kg
            data_type: double
            description: Large hake in the dummy drag, in kg.
            config:
              meta: {blank_is_zero: true, min: 0}
          - name: dne_fillet_kg
            data_type: double
            description: Filleted hake in the dummy drag, in kg.
            config:
              meta: {blank_is_zero: true, min: 0}
          - name: dne_pq_kg
            data_type: double
            description: Prime-quality hake in the dummy drag, in kg.
            config:
              meta: {blank_is_zero: true, min: 0}
          - name: dne_ungraded_kg
            data_type: double
            description: Ungraded hake in the dummy drag, in kg.
            config:
              meta: {blank_is_zero: true, min: 0}
          - name: dne_broken_kg
            data_type: double
            description: Broken hake in the dummy drag, in kg.
            config:
              meta: {blank_is_zero: true, min: 0}

      - name: product_codes
        description: What each product code of drag_catches and landing_catches stands for.
        config:
          meta: {key: [product_code]}
        columns:
          - name: product_code
            data_type: varchar
            description: "{{ doc('product_code') }}"
            config:
              meta: {required: value}
          - name: category
            data_type: varchar
            description: "{{ doc('product_category') }}"
            config:
              meta:
                required: value
                choices: [hake, hake_small, hake_medium, hake_large, hake_ungraded, hake_broken, hake_fillet_small, hake_fillet_medium, hake_fillet_ungraded, hake_pq, snoek, horse_mackerel, monk, kingklip, east_coast_sole, west_coast_sole, mackerel, white_squid, red_squid, other, ignore]
          - name: raising_factor
            data_type: double
            description: Live mass divided by processed mass. It may be blank only for the category ignore.
            config:
              meta: {required: header, min: 0}

      - name: drag_catches
        description: >-
          The skippers' estimates, one row per drag and product. They take the place of the masses in drags.
        config:
          meta: {key: [drag_id, product_code], refers_to: [drags, product_codes]}
        columns:
          - name: drag_id
            data_type: varchar
            description: "{{ doc('drag_id') }}"
            config:
              meta: {required: value}
          - name: product_code
            data_type: varchar
            description: "{{ doc('product_code') }}"
            config:
              meta: {required: value}
          - name: mass_kg
            data_type: double
            description: The estimated mass, as processed, in kg.
            config:
              meta: {required: value, is_additive: true, min: 0}

      - name: landing_catches
        description: >-
          What was weighed ashore, one row per landing and product. It takes the place of landings.
        config:
          meta: {key: [landing_id, product_code], refers_to: [drags, product_codes]}
        columns:
          - name: landing_id
            data_type: varchar
            description: "{{ doc('landing_id') }}"
            config:
              meta: {required: value}
          - name: product_code
            data_type: varchar
            description: "{{ doc('product_code') }}"
            config:
              meta: {required: value}
          - name: mass_kg
            data_type: double
            description: The weighed mass, as processed, in kg.
            config:
              meta: {required: value, is_additive: true, min: 0}

      - name: survey_hauls
        description: >-
          Research survey hauls, one row per haul. Each needs depth_m or stratum; and a swept area, or net_width_m
          with a distance or with speed_knots and duration_min.
        config:
          meta: {key: [survey_id, haul_id], refers_to: [survey_strata], constant_within: {survey_id: [year, coast, season, gear]}, one_of: [[[depth_m], [stratum]], [[speed_knots, duration_min, net_width_m], [swept_area_nm2], [swept_area_km2], [swept_area_ha], [distance_nm, net_width_m], [distance_km, net_width_m], [distance_m, net_width_m]]], can_be_raised: true}
        columns:
          - name: survey_id
            data_type: varchar
            description: "{{ doc('survey_id') }}"
            config:
              meta:
                required: value
                if_absent: Without it, the hauls of one year, coast and season are one survey.
                also_called: [cruise, voyage, mission]
                divides: [year, coast, season]
          - name: haul_id
            data_type: varchar
            description: "{{ doc('haul_id') }}"
            config:
              meta: {required: value}
          - name: year
            data_type: integer
            description: "{{ doc('year') }}"
            config:
              meta: {required: value, min: 1850, max: 2100, year_of: haul_date}
          - name: coast
            data_type: varchar
            description: west or south, or a coast of your own survey_strata.
            config:
              meta:
                required: value
                codes: coast
                if_absent: Without it, all hauls are taken to be in one survey area.
          - name: season
            data_type: varchar
            description: "{{ doc('season') }}"
            config:
              meta:
                required: value
                codes: season
                if_absent: Without it, the hauls of all seasons of a year are one survey.
                also_called: [quarter]
                divides: [survey_id, year, coast]
          - name: gear
            data_type: varchar
            description: "{{ doc('gear') }}"
            config:
              meta: {required: value, codes: gear}
          - name: depth_m
            data_type: double
            description: Depth, in metres. 0 is unknown.
            config:
              meta: {min: 0, max: 11000}
          - name: stratum
            data_type: varchar
            description: Name of the haul's stratum. If it names none, the depth decides.
            config:
              meta:
                codes: stratum
                if_absent: Without it, each haul is placed by its depth and latitude.
                also_called: [strata, strat]
          - name: speed_knots
            data_type: double
            description: Towing speed, in knots.
            config:
              meta:
                min: 0
                if_absent: Without it, no limit on speed is applied.
                also_called: [knots, velocity, spoed]
          - name: duration_min
            data_type: double
            description: Towing time, in minutes.
            config:
              meta:
                min: 0
                notation: minutes
                if_absent: Without it, no limit on duration is applied.
                also_called: [dur, tow time, haul time, trawl time, minutes]
          - name: net_width_m
            data_type: double
            description: Horizontal opening of the net, in metres.
            config:
              meta: {min: 0}
          - name: swept_area_nm2
            data_type: double
            description: >-
              Area swept, in square nautical miles. If given, it is used in place of speed, time and width.
            config:
              meta:
                min: 0
                if_absent: Without it, the swept area is speed × duration × net width.
                also_called: [swept, area towed, area fished]
          - name: valid
            data_type: boolean
            description: >-
              False for a haul to discount, as when the net was damaged. True overrides no other test.
            config:
              meta:
                if_absent: Without it, no haul is marked as failed.
                also_called: [ok, good, usable, status, performance, quality, success, fail, foul, damage, abort, exclude, geldig]
          - name: latitude
            data_type: double
            description: Latitude, in decimal degrees.
            config:
              meta: {min: -90, max: 90, notation: latitude}
          - name: longitude
            data_type: double
            description: Longitude, in decimal degrees east.
            config:
              meta: {min: -180, max: 360, notation: longitude}
          - name: swept_area_km2
            data_type: double
            description: Area swept, in square kilometres, in place of swept_area_nm2.
            config:
              meta: {is_alternative: true, min: 0}
          - name: swept_area_ha
            data_type: double
            description: Area swept, in hectares, in place of swept_area_nm2.
            config:
              meta: {is_alternative: true, min: 0}
          - name: station_id
            data_type: varchar
            description: Hauls of one survey and stratum that share it are averaged into one sample.
            config:
              meta: {is_alternative: true, repeats_within: [survey_id, year, haul_date, coast, season, stratum], also_called: [site, stn, stat no, stasie], if_absent: "Without it, each haul counts as a sample of its own, and the standard error is too small."}
          - name: distance_nm
            data_type: double
            description: Distance towed, in nautical miles. If given, it is used in place of speed and time.
            config:
              meta: {is_alternative: true, min: 0}
          - name: distance_km
            data_type: double
            description: Distance towed, in kilometres, in place of distance_nm.
            config:
              meta: {is_alternative: true, min: 0}
          - name: distance_m
            data_type: double
            description: Distance towed, in metres, in place of distance_nm.
            config:
              meta: {is_alternative: true, min: 0}
          - name: haul_date
            data_type: date
            description: The date of the haul. It is read only from a file that has no year, and gives the year.
            config:
              meta: {is_alternative: true}

      - name: survey_catches
        description: >-
          Research survey catches, one row per haul, species and category. A haul with no row for a species
          caught none. A file can leave out survey_id if haul_id, with the year if it has one, names a single haul.
        config:
          meta: {key: [survey_id, haul_id, species, category, sample_id], refers_to: [survey_hauls], parent_required: true, one_of: [[[catch_kg], [sample_kg, raising_factor]]], can_be_raised: true}
        columns:
          - name: survey_id
            data_type: varchar
            description: "{{ doc('survey_id') }}"
            config:
              meta: {required: value}
          - name: haul_id
            data_type: varchar
            description: "{{ doc('haul_id') }}"
            config:
              meta: {required: value}
          - name: species
            data_type: varchar
            description: Any species. paradoxus and capensis enter the TAC.
            config:
              meta: {required: value, codes: species}
          - name: catch_kg
            data_type: double
            description: The whole catch, in kg. Blank is unknown, never zero.
            config:
              meta: {is_alternative: true, is_additive: true, min: 0}
          - name: category
            data_type: varchar
            description: Size or sex category. Rows of different categories add up.
          - name: sample_id
            data_type: varchar
            description: Names one of several samples of a catch. Their rows add up.
            config:
              meta: {is_alternative: true}
          - name: sample_kg
            data_type: double
            description: The mass of a sample of the catch, in kg. It is used where there is no catch_kg.
            config:
              meta: {is_alternative: true, is_additive: true, min: 0}
          - name: raising_factor
            data_type: double
            description: The whole catch divided by the sample. It multiplies sample_kg, and never catch_kg.
            config:
              meta: {is_alternative: true, min: 0}

      - name: survey_strata
        description: Your own survey strata. They replace the built-in ones.
        config:
          meta: {key: [coast, stratum, design_year], one_of: [[[area_nm2], [area_km2], [area_ha]]], needs_one_value: [area_nm2, area_km2, area_ha]}
        columns:
          - name: coast
            data_type: varchar
            description: The coast or region that the stratum is part of.
            config:
              meta: {required: value, codes: coast}
          - name: stratum
            data_type: varchar
            description: "{{ doc('stratum') }}"
            config:
              meta: {required: value, codes: stratum}
          - name: area_nm2
            data_type: double
            description: "{{ doc('area_nm2') }}"
            config:
              meta: {positive: true, is_alternative: true}
          - name: above_m
            data_type: double
            description: >-
              With up_to_m, places the hauls that name no stratum: the stratum starts just deeper than this,
              in metres.
            config:
              meta: {min: 0}
          - name: up_to_m
            data_type: double
            description: The greatest depth in the stratum, in metres.
            config:
              meta: {min: 0}
          - name: area_km2
            data_type: double
            description: Area, in square kilometres, in place of area_nm2.
            config:
              meta: {is_alternative: true, positive: true}
          - name: area_ha
            data_type: double
            description: Area, in hectares, in place of area_nm2.
            config:
              meta: {is_alternative: true, positive: true}
          - name: from_latitude
            data_type: double
            description: >-
              With to_latitude, bounds the stratum, in degrees. The bound nearer the equator is in it.
            config:
              meta: {is_alternative: true, min: -90, max: 90, notation: latitude}
          - name: to_latitude
            data_type: double
            description: The other bound of latitude, in degrees.
            config:
              meta: {is_alternative: true, min: -90, max: 90, notation: latitude}
          - name: design_year
            data_type: integer
            description: >-
              The strata of one coast and design_year are a whole design. It holds from that year until the coast's
              next design.
            config:
              meta: {is_alternative: true, min: 1850, max: 2100, also_called: [year], if_absent: "Without it, every stratum holds in every year."}

      - name: haul_limits
        description: >-
          The duration and speed of a valid haul, ends included. A blank is no limit. Without a row, a survey that
          records paradoxus or capensis has the hake survey's limits, and any other survey has none.
        config:
          meta: {key: [coast]}
        columns:
          - name: coast
            data_type: varchar
            description: The coast that the limits are for. Blank is every coast that has no row of its own.
            config:
              meta: {codes: coast, if_absent: "Without it, the limits hold on every coast.", also_called: [area, region]}
          - name: min_duration_min
            data_type: double
            description: The shortest valid haul, in minutes.
            config:
              meta: {required: header, min: 0, notation: minutes}
          - name: max_duration_min
            data_type: double
            description: The longest valid haul, in minutes.
            config:
              meta: {required: header, min: 0, notation: minutes}
          - name: min_speed_knots
            data_type: double
            description: The slowest valid haul, in knots.
            config:
              meta: {required: header, min: 0}
          - name: max_speed_knots
            data_type: double
            description: The fastest valid haul, in knots.
            config:
              meta: {required: header, min: 0}

      - name: gear_calibration
        description: >-
          More gear calibration factors. They add to the built-in ones, and may not contradict them.
        config:
          meta: {key: [gear, species]}
        columns:
          - name: gear
            data_type: varchar
            description: "{{ doc('gear') }}"
            config:
              meta: {required: value, codes: gear}
          - name: species
            data_type: varchar
            description: Any species.
            config:
              meta: {required: value, codes: species}
          - name: factor
            data_type: double
            description: Multiplies this gear's estimates, to make them comparable with the new gear's.
            config:
              meta: {required: value, positive: true}

      - name: cpue_indices
        description: Standardised CPUE, for users with no logbooks. It cannot be given together with drags.
        config:
          meta: {key: [year, species, coast]}
        columns:
          - name: year
            data_type: integer
            description: "{{ doc('year') }}"
            config:
              meta: {required: value, min: 1950, max: 2100}
          - name: species
            data_type: varchar
            description: "{{ doc('species') }}"
            config:
              meta: {required: value, codes: species, choices: [paradoxus, capensis]}
          - name: coast
            data_type: varchar
            description: west, south or combined. OMP-2006 uses combined; OMP-2010 uses west and south.
            config:
              meta: {required: value, codes: coast, choices: [west, south, combined]}
          - name: cpue_kg_per_min
            data_type: double
            description: "{{ doc('cpue_kg_per_min') }}"
            config:
              meta: {required: header}
          - name: cv
            data_type: double
            description: >-
              The coefficient of variation of the year's value, as a fraction. It widens the TAC's interval, but does
              not change the TAC.
            config:
              meta: {min: 0, max: 3}

      - name: survey_indices
        description: Survey biomass estimates, uncalibrated. They fill the surveys that have no hauls.
        config:
          meta: {key: [year, coast, season, species]}
        columns:
          - name: year
            data_type: integer
            description: "{{ doc('year') }}"
            config:
              meta: {required: value, min: 1950, max: 2100}
          - name: coast
            data_type: varchar
            description: "{{ doc('coast') }}"
            config:
              meta: {required: value, codes: coast}
          - name: season
            data_type: varchar
            description: "{{ doc('season') }}"
            config:
              meta: {required: value, codes: season}
          - name: species
            data_type: varchar
            description: Any species.
            config:
              meta: {required: value, codes: species}
          - name: gear
            data_type: varchar
            description: "{{ doc('gear') }}"
            config:
              meta: {required: value, codes: gear}
          - name: biomass_t
            data_type: double
            description: Swept-area biomass, in tonnes. Blank is a missing estimate.
            config:
              meta: {required: header, min: 0}
          - name: se_t
            data_type: double
            description: Its standard error, in tonnes.
            config:
              meta:
                min: 0
                if_absent: Without it, the estimates have no standard error.
                also_called: [sd, std, stderr, error]

      - name: catch_history
        description: Past TACs and catches, one row per year. Supplying it asks for a TAC.
        config:
          meta: {key: [year]}
        columns:
          - name: year
            data_type: integer
            description: "{{ doc('year') }}"
            config:
              meta: {required: value, min: 1950, max: 2100}
          - name: tac_t
            data_type: double
            description: That year's TAC, in tonnes.
            config:
              meta: {required: header, positive: true}
          - name: paradoxus_t
            data_type: double
            description: That year's catch of M. paradoxus, in tonnes.
            config:
              meta: {required: header, min: 0}
          - name: capensis_t
            data_type: double
            description: That year's catch of M. capensis, in tonnes.
            config:
              meta: {required: header, min: 0}

      - name: other_companies
        description: >-
          The offshore companies that are not on the procedure's list. The all_companies scenario adds them. Without
          this table, it adds every company.
        config:
          meta: {key: [company_code]}
        columns:
          - name: company_code
            data_type: integer
            description: "{{ doc('company_code') }}"
            config:
              meta: {required: value, min: 0}

      - name: recruitment
        description: Recruitment estimates from an assessment, to check against Table E1 of OMP-2010.
        config:
          meta: {key: [year, species]}
        columns:
          - name: year
            data_type: integer
            description: "{{ doc('year') }}"
            config:
              meta: {required: value, min: 1950, max: 2100}
          - name: species
            data_type: varchar
            description: "{{ doc('species') }}"
            config:
              meta: {required: value, codes: species, choices: [paradoxus, capensis]}
          - name: recruitment
            data_type: double
            description: Recruitment, in any one unit. It is divided by that of the reference year, 2009.
            config:
              meta: {required: value, positive: true}

      - name: indicator_bounds
        description: >-
          More bounds for the exceptional-circumstances checks. A row of your own replaces Table E1's for the
          same check, species and year. A row from the trials is used only where Table E1 has none.
        config:
          meta: {key: [check_name, species, year]}
        columns:
          - name: check_name
            data_type: varchar
            description: The check that the bounds are for.
            config:
              meta: {required: value, choices: [west_cpue, south_cpue, west_survey, south_survey, recruitment, west_discrepancy, south_discrepancy]}
          - name: species
            data_type: varchar
            description: "{{ doc('species') }}"
            config:
              meta: {required: value, codes: species, choices: [paradoxus, capensis]}
          - name: year
            data_type: integer
            description: "{{ doc('year') }}"
            config:
              meta: {required: value, min: 1950, max: 2100}
          - name: lower_bound
            data_type: double
            description: Lower bound, in the check's unit (a ratio to 2009, tonnes, or percent).
            config:
              meta: {required: value}
          - name: upper_bound
            data_type: double
            description: Upper bound, in the same unit.
            config:
              meta: {required: value}
          - name: reference_year
            data_type: integer
            description: The year that bounds on CPUE or recruitment are ratios to, if it is not 2009.
            config:
              meta:
                min: 1950
                max: 2100
                is_alternative: true
                if_absent: Without it, the bounds are ratios to 2009.
                also_called: [ref, base year]
          - name: coverage
            data_type: double
            description: The fraction of normal years that lie between the bounds. Blank means 0.95.
            config:
              meta: {is_alternative: true, min: 0, max: 1}
          - name: procedure
            data_type: varchar
            description: The procedure that the bounds were projected under.
            config:
              meta: {is_alternative: true}
          - name: run_id
            data_type: varchar
            description: The run of the trials that wrote the row. Leave it blank in a row of your own.
            config:
              meta: {is_alternative: true}
          - name: is_demo
            data_type: boolean
            description: True if the trials ran on a simulated stock. Leave it blank in a row of your own.
            config:
              meta: {is_alternative: true}
          - name: log_mean
            data_type: double
            description: For the joint indicator, the mean of the value's logarithm. The trials write it.
            config:
              meta: {is_alternative: true}
          - name: log_sd
            data_type: double
            description: For the joint indicator, the SD of that logarithm. The trials write it.
            config:
              meta: {is_alternative: true, positive: true}
          - name: joint_threshold
            data_type: double
            description: The joint indicator's threshold in the year when the value is first known. The trials write it.
            config:
              meta: {is_alternative: true, positive: true}

      - name: metarule_decisions
        description: >-
          Decisions of the working group under Appendix D of OMP-2010. Each is shown beside the procedure's
          TAC, and never replaces it.
        config:
          meta: {key: [year]}
        columns:
          - name: year
            data_type: integer
            description: The TAC year that the decision is for.
            config:
              meta: {required: value, min: 1950, max: 2100}
          - name: kind
            data_type: varchar
            description: >-
              upper_bound (at least this much below the procedure's TAC) or minimum (at least this much
              above it).
            config:
              meta: {required: value, choices: [upper_bound, minimum]}
          - name: percentage
            data_type: double
            description: Size of the departure from the procedure's TAC, in percent.
            config:
              meta: {required: value, min: 0, max: 100, notation: percent}
          - name: reason
            data_type: varchar
            description: The working group's reason.
            config:
              meta: {required: value, free_text: true}

      - name: exclusions
        description: >-
          Records that the working group decided to leave out, each with its reason. A row matches the drags, hauls or
          index values that agree with all its filled cells.
        config:
          meta: {needs_one_value: [year, company_code, vessel_code, landing_id, drag_id, survey_id, haul_id, series, species], is_widened_by_blanks: true}
        columns:
          - name: reason
            data_type: varchar
            description: Why these records are left out.
            config:
              meta: {required: value, free_text: true}
          - name: decided_by
            data_type: varchar
            description: Who decided it.
            config:
              meta: {free_text: true}
          - name: company_code
            data_type: integer
            description: "{{ doc('company_code') }}"
            config:
              meta: {min: 0}
          - name: vessel_code
            data_type: integer
            description: "{{ doc('vessel_code') }}"
            config:
              meta: {min: 0}
          - name: landing_id
            data_type: varchar
            description: "{{ doc('landing_id') }}"
          - name: drag_id
            data_type: varchar
            description: "{{ doc('drag_id') }}"
          - name: survey_id
            data_type: varchar
            description: "{{ doc('survey_id') }}"
          - name: haul_id
            data_type: varchar
            description: "{{ doc('haul_id') }}"
          - name: series
            data_type: varchar
            description: >-
              A series as tac_series names it, such as west_cpue or south_survey. Another survey is named like
              south_spring_survey.
            config:
              meta: {codes: series}
          - name: species
            data_type: varchar
            description: "{{ doc('species') }}"
            config:
              meta: {codes: species}
          - name: year
            data_type: integer
            description: "{{ doc('year') }}"
            config:
              meta: {min: 1850, max: 2100}

      - name: accepted_findings
        description: >-
          Findings that you have looked into and accepted, each with its reason. An acceptance covers the finding as it
          was when it was first accepted. A new or worse finding is raised again.
        config:
          meta: {key: [finding]}
        columns:
          - name: finding
            data_type: varchar
            description: The name that the build gives in square brackets, or the full_name in data_quality.
            config:
              meta: {required: value, free_text: true}
          - name: reason
            data_type: varchar
            description: Why the data are right as they are.
            config:
              meta: {required: value, free_text: true}
          - name: accepted_by
            data_type: varchar
            description: Who accepted it.
            config:
              meta: {free_text: true}

      - name: simulated_truth
        description: >-
          The true abundance of a simulated fishery. The demonstration writes it; real data have none.
        config:
          meta: {key: [year, species, coast]}
        columns:
          - name: year
            data_type: integer
            description: "{{ doc('year') }}"
            config:
              meta: {required: value}
          - name: species
            data_type: varchar
            description: "{{ doc('species') }}"
            config:
              meta: {required: value, codes: species}
          - name: coast
            data_type: varchar
            description: west, south or combined.
            config:
              meta: {required: value, codes: coast}
          - name: true_kg_per_min
            data_type: double
            description: The area-weighted catch rate that the simulation was drawn from, in kg per minute.
            config:
              meta: {required: value}

      - name: column_map
        description: >-
          Your own headers, so that files need no editing. The reader applies them to every input table, so each staging
          model depends on this one.
        config:
          meta: {can_be_mapped: false}
        columns:
          - name: table_name
            data_type: varchar
            description: "{{ doc('table_name') }}"
            config:
              meta: {required: value}
          - name: column_name
            data_type: varchar
            description: The column that the header stands for, or ignore.
            config:
              meta: {required: value}
          - name: header
            data_type: varchar
            description: The header as your files spell it.
            config:
              meta: {required: value, free_text: true}

      - name: code_map
        description: >-
          Your own codes and sentinels, so that files need no editing. The reader applies them to every input table, so
          each staging model depends on this one.
        config:
          meta: {can_be_mapped: false}
        columns:
          - name: table_name
            data_type: varchar
            description: "{{ doc('table_name') }}"
            config:
              meta: {required: value}
          - name: column_name
            data_type: varchar
            description: The column, by its standard name.
            config:
              meta: {required: value}
          - name: value
            data_type: varchar
            description: The code or number as your files have it, in any case.
            config:
              meta: {required: value, free_text: true}
          - name: means
            data_type: varchar
            description: What to read in its place. Blank is a missing value.
            config:
              meta: {required: header, free_text: true}

  - name: refresh
    schema: raw
    description: What the build records before any model runs.
    tables:
      - name: settings
        description: The checked settings of this build, in one row.

      - name: candidates
        description: The procedure in force and each file of the candidates folder. Only the trials load it.

      - name: own_procedure
        description: The user's procedure file with its base's values filled in, in one row; none for a built-in procedure.
        columns:
          - {name: content, description: The file itself.}
          - {name: adopted_year, description: "Year of adoption, from which reviews are counted."}
          - {name: uses_level, description: True if the rule has a level term.}
          - {name: schedule_year, description: "The year whose value of a schedule applies: current or tac."}
          - {name: series, description: "Its series, as a list of rows like those of series_weights."}
          - {name: parameters, description: "Its parameters, as a list of rows like those of tuning_parameters."}
          - {name: terms, description: "Its formula, as a list of rows like those of formula_terms."}
          - {name: changes, description: Each way in which it differs from the procedure that it is based on.}

      - name: input_files
        description: One row per file or sheet read.

      - name: rejected_rows
        description: One row per value that the reader could not use.

      - name: unread
        description: One row per file, sheet or column that the reader did not read, and per file with rows of totals.

      - name: headers
        description: Each file's own header for each column that was read.

      - name: input_notices
        description: What the reader noticed, with its remedies and the part of the inputs that it puts in doubt.

      - name: this_run
        description: This build's procedure, settings, seeds, software and input hashes as JSON, and its folders, in one row.

      - name: earlier_runs
        description: The previous run and last year's run, from the history folder, each with all that its TAC used.

      - name: changes_from_last_year
        description: Each setting and each part of the procedure that differs from last year's run.

      - name: earlier_exclusions
        description: The exclusions of last year's run. Without its archive, the codes of vessels and companies are withheld.

      - name: earlier_acceptances
        description: The findings that each acceptance covered in each earlier run, from the history and the archive.

      - name: previous_input_years
        description: >-
          The fingerprints of each year's inputs at the previous published run, from the history folder.

      - name: previous_indices
        description: The indices of the previous published run, from the history folder.

      - name: input_years
        description: A fingerprint of each year of each input table.
