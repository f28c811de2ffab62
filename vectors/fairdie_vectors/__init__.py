"""The published test vectors."""
