"""Every bundle, and the module that builds it."""

MODULES = {
    **{name: f"{name}.bundle" for name in ("census", "seed", "rates")},
    **{name: f"census.{name}" for name in ("areas", "boundaries", "history", "residents", "start")},
    **{
        n: f"rates.{n}"
        for n in ("estimates", "gravity", "housing", "labour", "lifecourse", "study", "variability")
    },
    **{
        n: f"reference.{n}"
        for n in ["backtest", "credits", "official", "origins", "ranges", "reports", "unfitted"]
    },
}
