"""The cohort-component model, and what is laid over it."""
