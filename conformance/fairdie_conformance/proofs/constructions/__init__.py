"""The paper's objects that serve only its proofs and examples."""
