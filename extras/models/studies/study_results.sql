{{ config(materialized='view') }}

select * from {{ ref('hake_study_fits') }}
union all
select * from {{ ref('lobster_study_fits') }}
union all
select * from {{ ref('bycatch_simulations') }}
