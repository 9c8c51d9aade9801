unit_tests:
  - name: other_companies_are_added_from_their_year
    description: The fleet of all companies adds unlisted ones from its first year, but not their inshore days.
    model: fleet_days
    given:
      - {input: ref('fleets'), rows: [{fleet: all, adds_companies_from_year: 2000}]}
      - {input: ref('inshore_days'), rows: [{vessel_code: 3, drag_date: 2000-01-01}]}
      - {input: ref('other_boundary_days'), rows: []}
      - input: ref('day_screens')
        format: csv
        rows: |
          vessel_code,drag_date,year,exclusion_reasons
          1,1999-01-01,1999,[company_not_listed]
          2,2000-01-01,2000,[company_not_listed]
          3,2000-01-01,2000,[company_not_listed]
    expect:
      format: csv
      rows: |
        fleet,vessel_code,exclusion_reasons
        all,1,[company_not_listed]
        all,2,[]
        all,3,[company_not_listed]
        quantile_source,1,[company_not_listed]
        quantile_source,2,[company_not_listed]
        quantile_source,3,[company_not_listed]
