models:
  - name: thesis_replay
    description: >-
      Two results of Glazer (1999) from its real printed tables: the slope of base case 5 (eq. 7, Table 27), and the
      size of the hoopnet fit (eq. 50).
