"""Controls show the scenario or a view's options, and ask for changes."""
