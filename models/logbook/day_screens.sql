-- Screens each vessel-day on its own merits (Rademeyer et al. 2010, sections B2 and B3; Appendix B of
-- Rademeyer and Glazer 2006), and gives it the GLM's factors. A day on Brown's Bank is a west coast day (section A4
-- of both), unless coast_boundary is division.

{{ screened_days(ref('day_totals'), setting('coast_boundary')) }}
