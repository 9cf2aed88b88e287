"""The area model: where in its county a county's people live. It has no chance in it, and no simulated people."""
