"""`riviera paper`: recomputes P. L. Krapivsky, "Riviera model with egoistical settlers".

`sections` and `figures` compute, `results` gathers what they find, and `files` writes it out.
"""
