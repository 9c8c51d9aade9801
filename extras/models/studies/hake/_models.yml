models:
  - name: thesis_day_verdicts
    description: >-
      Each vessel-day after the 99% rule and the 0.1% vessel rule (Glazer 1999, sections 9.2, 10.2 and 12.1).
    config:
      meta:
        holds:
          thesis_day_verdicts_place_every_used_day:
            condition: >-
              len(exclusion_reasons) > 0 or (depth_band is not null and area is not null and season is not null)
