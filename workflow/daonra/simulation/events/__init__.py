"""The life events, one module each."""
