"""The gravity model of moves between counties (ESRI Research Series 111, Appendix A), by least squares."""

import numpy as np
import pandas as pd

from daonra.io.bundles import Tables

SPECIFICATIONS = ("pooled", "fixed_effects", "commuting")
COMMUTER_COUNTIES = ("Kildare", "Meath", "Wicklow")
COMMUTES = [pair for county in COMMUTER_COUNTIES for pair in (("Dublin", county), (county, "Dublin"))]


def regressors(flows: pd.DataFrame, specification: str) -> pd.DataFrame:
    terms = {"log_distance": np.log(flows["distance_km"]), "contiguity": flows["contiguous"]}
    if specification == "pooled":
        return pd.DataFrame(terms | {"constant": 1.0})
    if specification == "commuting":
        for origin, destination in COMMUTES:
            commutes = flows["origin"].eq(origin) & flows["destination"].eq(destination)
            terms[f"commuting: {origin} to {destination}"] = commutes
    origins = pd.get_dummies("origin: " + flows["origin"], drop_first=True)
    destinations = pd.get_dummies("destination: " + flows["destination"] + " " + flows["census"].astype(str))
    return pd.concat([pd.DataFrame(terms), origins, destinations], axis=1).astype(float)


def fit(flows: pd.DataFrame, specification: str) -> pd.DataFrame:
    """Each term's estimate, with errors clustered by flow. A flow of nobody has no logarithm, and is left out."""
    flows = flows[flows["movers"] > 0]
    terms = regressors(flows, specification)
    x, y = terms.to_numpy(), np.log(flows["movers"] / flows["origin_population"]).to_numpy()
    inverse = np.linalg.pinv(x.T @ x)
    estimates = inverse @ x.T @ y
    residuals = y - x @ estimates
    scores = terms.mul(residuals, axis=0).groupby([flows["origin"], flows["destination"]]).sum().to_numpy()
    small_sample = len(scores) / (len(scores) - 1) * (len(y) - 1) / (len(y) - x.shape[1])
    errors = np.sqrt(small_sample * ((scores @ inverse) ** 2).sum(axis=0))
    # A commuting dummy rests on one flow, which leaves no spread between clusters to measure.
    errors[terms.columns.str.startswith("commuting")] = np.nan
    return pd.DataFrame(
        {
            "specification": specification,
            "term": ["observations", "r_squared", *terms],
            "estimate": [len(y), 1 - residuals.var() / y.var(), *estimates],
            "standard_error": [np.nan, np.nan, *errors],
        }
    )


def gravity_table(bundle: Tables) -> pd.DataFrame:
    """Our estimates beside the ESRI's. Its income and house price terms come last, with none of ours."""
    keys = ["specification", "term"]
    ours = pd.concat([fit(bundle["flows"], name) for name in SPECIFICATIONS]).set_index(keys)
    published = bundle["published"].set_index(keys).add_prefix("esri_")
    return pd.concat([ours, published], axis=1, sort=False).reset_index()
