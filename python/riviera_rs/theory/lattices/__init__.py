"""The density on the square, triangular, honeycomb and cubic lattices."""
