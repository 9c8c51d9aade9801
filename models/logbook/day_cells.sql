-- The days left in each year, depth band and area. OMP-2010 drops a cell of 5 days or fewer
-- (Glazer and Butterworth 2009, Table 4).

{{ cells_of(ref('day_outliers')) }}
