{{ compared_with_tac(ref('tac_analysis'), 'readings') }}
