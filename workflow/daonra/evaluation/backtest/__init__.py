"""Run the simulation from an earlier census, and judge it against the next."""
