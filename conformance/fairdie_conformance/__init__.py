"""The gate, the proofs, the audit and the command line."""
