"""Power-of-k sweeps: settings, batches of runs, and their statistics."""
