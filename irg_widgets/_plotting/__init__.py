"""Still figures, through matplotlib, which is imported on first use."""
