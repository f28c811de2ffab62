"""A design is judged once for each timing and power-up, and passes only if all of those do."""
