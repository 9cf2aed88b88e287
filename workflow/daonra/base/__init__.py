"""From the synthetic census to the people with whom runs start."""
