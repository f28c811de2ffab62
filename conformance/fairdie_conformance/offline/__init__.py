"""The gate for a device that cannot be run here."""
