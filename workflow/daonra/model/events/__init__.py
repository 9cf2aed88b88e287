"""One file a life event."""
