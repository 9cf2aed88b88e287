"""The census: areas, margins, residents and households."""
