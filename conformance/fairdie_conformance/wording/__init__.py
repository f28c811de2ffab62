"""The sentences for what the gate found. Nothing here decides anything."""
