models:
  - name: landing_products
    description: >-
      Each product of each landing: its estimated, weighed and live mass (kg), and where it goes (Rademeyer and Glazer
      2006, Appendix B; Rademeyer et al. 2010, section B1). per_estimated_kg and per_hake_kg are the live kg that a drag
      gets for each kg of its estimate, or of its hake.

  - name: converted_drags
    description: The drags of an extract by product, with the live mass (kg) of each category.

  - name: converted_landings
    description: The landings of an extract by product, with their landed hake and their dummy drag, in live kg.

  - name: live_drags
    description: Every input drag with its live masses (kg), as they were given or as they were converted.

  - name: stg_product_codes
    description: The user's product codes, each with its category and raising factor.

  - name: stg_drag_catches
    description: The skippers' estimates, as processed (kg).
