"""The rates that shape families, as plain arrays."""

from daonra.io.bundles import Tables


class FamilyRates:
    def __init__(self, start: Tables) -> None:
        parameters = start["parameters"]
        self.value = dict(zip(parameters["name"], map(float, parameters["value"]), strict=True))
        self.by_age = {name: column.to_numpy(float, copy=True) for name, column in start["by_age"].items()}
        self.further_sibling = start["further_sibling_chances"]["chance"].to_numpy(float, copy=True)
        self.sibling_gaps = start["sibling_age_gaps"]["weight"].to_numpy(float, copy=True)
        self.parent_weights = start["parent_weights"].set_index("home")
