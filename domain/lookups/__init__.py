"""Facts beyond one aggregate's stream, found without reading all that a member has. They refuse nothing.

`upkeep.py` lists how each stored look-up follows its aggregate. The `..._ties.py` modules answer the aggregates' ties.
"""
