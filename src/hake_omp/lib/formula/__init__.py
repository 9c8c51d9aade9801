"""A small language of named arithmetic terms. It knows nothing of hake.

`syntax` reads an expression, `terms` puts the terms in order, and `evaluation` computes them on arrays.
`working` writes a term with its numbers filled in, and `spreadsheet` writes it as a cell's formula.
"""
