{{ broken_rules([
    'spatial_checks', 'spatial_notes', 'spatial_squares', 'spatial_effort', 'rejected_rows', 'left_out',
]) }}
