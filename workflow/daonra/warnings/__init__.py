"""What a run says of input that is unlikely or has no effect. It runs all the same."""
