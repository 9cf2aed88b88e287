"""What each of the CSO's tables means."""
