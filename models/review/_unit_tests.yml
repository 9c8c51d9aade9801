unit_tests:
  - name: reviews_are_counted_from_adoption
    description: For a procedure adopted in 2010, the two-year review is due in 2012, and both longer reviews in 2014.
    model: reviews_due
    given:
      - input: ref('procedure_in_force')
        format: sql
        rows: select 2010 as adopted_year, unnest([2011, 2013, 2015]) as tac_year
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
