# Each test states a published rule again, without the macros of the model that applies it. No input should fail one.
data_tests:
  - name: landings_and_drags_are_screened
    description: >-
      A landing or a drag must be excluded where Appendix B says so, and only there. That covers landings of one drag, with
      no hake or with hake that cannot be traced to sizes, and drags with no effort, no depth, a foreign vessel or a grid
      outside the grounds. An unknown depth must be the mean known depth of its day.
  - name: sizes_add_up
    description: >-
      Each surviving drag's small, medium and large hake must follow from what was logged, by eqs. B1 to B5 and the
      fillet mix. A recovered drag must have its share of the landed hake, in a mix with enough donors. The two species
      must follow from the sizes by eq. A1, and add up to them.
  - name: days_keep_the_two_thirds_rule
    description: >-
      A day must have the Division, the target and the mesh of at least two thirds of its surviving drags, or none if
      there is no such majority. Its effort and catches must be the sums over those drags, and its depth their mean.
  - name: days_keep_their_limits
    description: >-
      A day must be excluded if its effort is above its coast's limit, and if it has no Division of either coast, a company
      that is not listed, a target other than hake, no catch or a sparse cell. No other day may have those reasons. Its
      coast must follow its Division and Brown's Bank, and it must lie in its depth band and area.
  - name: days_keep_the_99_percent_rule
    description: >-
      The 99% rule: a day must be excluded if its hake or bycatch CPUE is above the threshold of its coast and year. A day
      at or below both must stay. A threshold must be the published one or, where none applies, the interpolated quantile
      of the days that pass the earlier rules.
  - name: valid_hauls_keep_their_limits
    description: >-
      A valid haul must keep to its survey's limits on duration and speed, ends included, and lie in a stratum. Its swept
      area must be the one given, or else its distance times the width of its net. A haul within the limits may not be
      excluded for them.
  - name: surveys_add_up
    description: >-
      A stratum's biomass and standard error must follow from all its valid hauls, including those that caught none. A
      survey's total and coverage must follow from its strata, and its calibration from its gear. A survey must count
      as complete if it covers enough of its coast, and only then.
