models:
  - name: notices
    description: Counts of everything that was set aside or assumed, for the data_quality table.

  - name: drag_statistics
    description: Each year's drags, in the figures that quality_checks names.

  - name: landing_statistics
    description: Each year's landings, in the figures that quality_checks names.

  - name: day_statistics
    description: Each year's vessel-days, in the figures that quality_checks names.

  - name: haul_statistics
    description: Each survey's hauls, in the figures that quality_checks names.

  - name: yearly_limits
    description: Each of those figures, with its limits from the other years or from what is possible.

  - name: drag_findings
    description: Drags and landings that are repeated, impossible, or at odds with each other.

  - name: vessel_findings
    description: Vessels that stand apart from the fleet as another unit would make them.

  - name: sentinel_findings
    description: Values such as 9999 that seem to stand for a missing one.

  - name: haul_findings
    description: Hauls that are lost, repeated or outweigh their survey, and species codes that change.

  - name: survey_findings
    description: Overlapping strata, and unlikely areas and gear factors.

  - name: missing_survey_findings
    description: The surveys that the TAC cannot use, each with its cause.

  - name: removals
    description: The drags of each year and the hauls of each survey, counted by the first rule that removed them.

  - name: left_out_findings
    description: Rules that remove far more of one year or survey than of the others, and removed hauls that matter.

  - name: survey_input_findings
    description: Categories of the catches that are totals, and limits on hauls that cannot be meant.

  - name: hake_series
    description: The supplied CPUE and the hake survey estimates, with their places in the input.

  - name: series_findings
    description: Each index that needs no fit, against its own other years.

  - name: history_findings
    description: The TACs and catches, against what is possible and against each other.

  - name: input_findings
    description: Everything that the checks find without a fit, with its severity and its words.

  - name: result_findings
    description: What only the fit and the TAC can show, with its severity and its words.

  - name: findings
    description: All the findings, with the effect on the TAC of each haul that a finding names.

  - name: carry_over_notices
    description: Warnings that the procedure, a setting or the TAC in force is not what last year's run says.
