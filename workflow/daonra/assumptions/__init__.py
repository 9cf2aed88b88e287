"""A scenario as yearly rates and flows, shared by the microsimulation and the cohort model."""
