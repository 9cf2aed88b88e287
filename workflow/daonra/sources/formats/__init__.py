"""Read a file in whatever form it was saved."""
