-- The thresholds of the 99% rule (Tables B3 and B4 of both procedures). Years that the procedure lists use its
-- published values. Other years, or all under quantile_source: computed, use the linearly interpolated
-- quantile of the days that pass the earlier screens.

with thresholds as (
    {{ thresholds_of(ref('day_screens'), setting('quantile_source')) }}
)

select * from thresholds
order by coast, year
