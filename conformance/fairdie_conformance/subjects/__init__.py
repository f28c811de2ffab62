"""What answers the gate's questions, and the lines in which it does."""
