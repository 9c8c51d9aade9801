select * from {{ ref('historic_cpue') }}
order by year
