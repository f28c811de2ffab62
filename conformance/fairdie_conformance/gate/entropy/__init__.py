"""Claims about stated sources: exact uniformity on them, or a certified distance from it."""
