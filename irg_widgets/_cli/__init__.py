"""The `irg-widgets` command."""
