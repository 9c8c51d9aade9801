select * from {{ ref('south_lobster_years') }}
qualify first_date <= lag(last_date) over (order by year)
