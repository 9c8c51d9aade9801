# The columns that fingerprints had when their form was fixed. Never edit this: a later column needs no entry.
# One with a question mark counts only in a table that uses it.
drags: drag_id landing_id company_code vessel_code drag_date effort_min division grid depth_m target_species latitude
  longitude hake_kg hake_small_kg hake_medium_kg hake_large_kg snoek_kg horse_mackerel_kg landing_date start_time
  mesh_mm power_factor vessel_class hake_ungraded_kg hake_fillet_small_kg hake_fillet_medium_kg
  hake_fillet_ungraded_kg hake_pq_kg monk_kg kingklip_kg east_coast_sole_kg west_coast_sole_kg mackerel_kg
  white_squid_kg red_squid_kg other_kg end_time? latitude_minutes? longitude_minutes?
landings: landing_id landed_hake_kg dne_small_kg dne_medium_kg dne_large_kg dne_fillet_kg dne_pq_kg dne_ungraded_kg
  dne_broken_kg
survey_hauls: survey_id haul_id year coast season gear depth_m stratum speed_knots duration_min net_width_m
  swept_area_nm2 valid latitude longitude swept_area_km2? swept_area_ha?
survey_catches: survey_id haul_id species catch_kg category
survey_strata: coast stratum area_nm2? above_m up_to_m area_km2? area_ha? from_latitude? to_latitude?
haul_limits: coast min_duration_min max_duration_min min_speed_knots max_speed_knots
gear_calibration: gear species factor
cpue_indices: year species coast cpue_kg_per_min cv?
survey_indices: year coast season species gear biomass_t se_t
catch_history: year tac_t paradoxus_t capensis_t
other_companies: company_code
recruitment: year species recruitment
indicator_bounds: check_name species year lower_bound upper_bound reference_year? coverage? procedure? run_id?
  is_demo? log_mean? log_sd? joint_threshold?
metarule_decisions: year kind percentage reason
