"""What results are compared with and credited to."""
