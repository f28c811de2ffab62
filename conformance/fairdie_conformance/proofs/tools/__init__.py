"""The means of checking. They take value types from the reference, and none of its algorithms."""
