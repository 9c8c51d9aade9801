{{ compared_with_tac(ref('spatial_outcomes'), 'tacs') }}
