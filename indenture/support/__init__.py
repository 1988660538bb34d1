"""What every other folder needs: errors, spans and diagnostics; caches, locks and atomic writes."""
