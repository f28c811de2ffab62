"""What every part needs: errors, files, safe text, workers and seeds."""
