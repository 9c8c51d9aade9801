unit_tests:
  - name: reviews_are_counted_from_adoption
    model: reviews_due
    given:
      - input: ref('run_settings')
        rows: [{procedure: p, tac_year: 2011}, {procedure: p, tac_year: 2013}, {procedure: p, tac_year: 2015}]
      - input: ref('procedures')
        rows: [{procedure: p, adopted_year: 2010}]
      - input: ref('review_rules')
        rows: [{assessment_interval_years: 2, revision_interval_years: 4}]
    expect:
      format: csv
      rows: |
        year,review,is_due
        2010,annual_review,true
        2010,two_year_review,false
        2010,four_year_review,false
        2012,annual_review,true
        2012,two_year_review,true
        2012,four_year_review,false
        2014,annual_review,true
        2014,two_year_review,true
        2014,four_year_review,true
