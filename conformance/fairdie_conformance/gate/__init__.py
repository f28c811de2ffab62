"""The gate: from a claim and an implementation to findings."""
