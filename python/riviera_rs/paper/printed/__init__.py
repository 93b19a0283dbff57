"""The paper's longer formulas as they stand there, misprints included. No result rests on them."""
