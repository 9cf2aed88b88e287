"""Turn source tables into bundles of tables in the model's own categories."""
