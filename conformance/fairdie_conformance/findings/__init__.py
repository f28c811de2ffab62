"""What the gate finds, as typed values. `wording` has the sentences for them."""
