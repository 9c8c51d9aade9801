{{ seed_or_own('stock_biology', source('trials', 'stock_biology')) }}
