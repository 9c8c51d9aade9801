models:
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

  - name: product_findings
    description: Raising factors that no product has, and landings that are far from their estimates.

  - name: drag_findings
    description: Drags and landings that are repeated, impossible, or at odds with each other.

  - name: vessel_findings
    description: Vessels that stand apart from the fleet as another unit would make them.

  - name: sentinel_findings
    description: Values such as 9999 that seem to stand for a missing one.

  - name: haul_findings
    description: Hauls that are lost or outweigh their survey, and species codes that change.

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

  - name: restored_estimates
    description: >-
      The biomass of each survey, in tonnes, with the hauls put back that the limits on a valid haul removed (Rademeyer
      et al. 2010, Appendix C). It serves only to warn.

  - name: set_aside_findings
    description: Counts of everything that was set aside or assumed.

  - name: carry_over_findings
    description: A procedure, a setting or a TAC in force that is not what last year's run says.

  - name: reader_findings
    description: What the reader had to assume or pass over, and whether that can change the result.

  - name: bounds_findings
    description: Supplied bounds that change a status, or were projected under another procedure.

  - name: raised_by_inputs
    description: What every rule that needs no fit has found, and what the reader noticed.

  - name: raised_by_results
    description: What only the fit and the TAC can show.

  - name: findings
    description: Every finding, with its severity, names, words, acceptance and likely cause.

  - name: input_findings
    description: The findings that need no fit. They are shown when there is no fit, or when it fails.
    config:
      meta:
        shared:
          findings: null

  - name: landings_without_drags
    description: The rows of landings for which no drag was read.

  - name: survey_design_findings
    description: Designs, stations and raising factors that may be misunderstood.

  - name: vessel_measures
    description: Each vessel's year, in the measures that a wrong unit would move.

  - name: stratum_measures
    description: Each stratum of each survey, in the measures that a wrong unit would move.

  - name: scatter_findings
    description: Parts that step away from the rest, and changes in the shape of the data.

  - name: repeat_findings
    description: Rows that repeat others in all but one label, more often than chance allows.

  - name: support_findings
    description: Years that were only partly loaded, and zeros that cannot be believed.

  - name: values_in_use
    description: The index values that the result rests on. A doubt about any other stops nothing.

  - name: raised_by_fit
    description: The steps of the fitted index. They are the only errors that need the fit.

  - name: yearly_findings
    description: Each year's statistics against their limits.

  - name: landings_in_use
    description: The landings whose mass can change the result.
