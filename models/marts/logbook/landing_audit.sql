select * exclude (categories_kg, gradable_kg, landed_hake_kg, dne_kg, held_kg, landed_over_logged)
from {{ ref('landing_screens') }}
