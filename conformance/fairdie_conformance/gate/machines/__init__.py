"""Proofs for every length at once, of subjects that are finite machines."""
