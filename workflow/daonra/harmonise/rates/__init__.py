"""The rates that the models read."""
