"""The spatio-temporal indices of hake, and their report."""
