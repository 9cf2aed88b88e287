"""How people's attributes go together."""
