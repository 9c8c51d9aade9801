models:
  - name: landing_products
    description: >-
      Each product of each landing: its estimated, weighed and live mass (kg), and where it goes (Rademeyer and Glazer
      2006, Appendix B; Rademeyer et al. 2010, section B1).
    columns:
      - {name: weighed_kg, description: "The weighed mass, as processed, in kg. It is 0 if the product was not weighed."}
      - {name: is_hake, description: True if the product is hake.}
      - {name: is_weighed, description: True if any product of the landing was weighed.}
      - {name: drag_column, description: The mass column of drags that the product is added to.}
      - {name: per_estimated_kg, description: The live kg that a drag gets for each kg of its estimate of the product.}
      - {name: per_hake_kg, description: "The live kg that a drag gets for each kg of its hake, if the product follows the hake."}

  - name: converted_drags
    description: The drags of an extract by product, with the live mass (kg) of each category.

  - name: converted_landings
    description: The landings of an extract by product, with their landed hake and their dummy drag, in live kg.
    columns:
      - {name: dne_small_kg, description: "Small hake in the dummy drag, in live kg."}
      - {name: dne_medium_kg, description: "Medium hake in the dummy drag, in live kg."}
      - {name: dne_large_kg, description: "Large hake in the dummy drag, in live kg."}
      - {name: dne_fillet_kg, description: "Filleted hake in the dummy drag, in live kg."}
      - {name: dne_pq_kg, description: "PQ hake in the dummy drag, in live kg."}
      - {name: dne_ungraded_kg, description: "Ungraded hake in the dummy drag, in live kg."}
      - {name: dne_broken_kg, description: "Broken hake in the dummy drag, in live kg."}

  - name: live_drags
    description: Every input drag with its live masses (kg), as they were given or as they were converted.

  - name: stg_product_codes
    description: The user's product codes, each with its category and raising factor.

  - name: stg_drag_catches
    description: The skippers' estimates, as processed (kg).
