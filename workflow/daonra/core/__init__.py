"""What every part shares: categories, ages, geography, who can exist, rounding, raking and errors."""
