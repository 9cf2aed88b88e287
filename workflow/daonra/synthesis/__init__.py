"""Make one synthetic person for each person in the census."""
