"""What only jobs and rules need."""
