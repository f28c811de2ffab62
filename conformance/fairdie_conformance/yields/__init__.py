"""What the optimal generators give and take on average, for a stated source.

Class sizes are exact integers. Probabilities are floating point: these figures guide a design and
decide no verdict.
"""
