"""Top-level keys of the back-test, the drawn paths and the comparison with the CSO."""

from pydantic import Field

from daonra.config.run import MOST_SEEDS
from daonra.config.section import Section


class Backtest(Section):
    seeds: int = Field(
        5,
        ge=1,
        le=MOST_SEEDS,
        description="Runs averaged, as in a projection. More lower small areas' errors.",
    )
    scenario: str = Field("M1", description="The scenario whose methods are tested.")


class Uncertainty(Section):
    paths: int = Field(200, ge=10, le=5000, description="Drawn paths behind `uncertainty.csv`.")


class Validation(Section):
    births: str | None = Field(
        None,
        description="The CSO's table of projected annual births, as CSV or XLSX. Without it, infants are compared.",
    )
    deaths: str | None = Field(None, description="The same for deaths. One file may hold both.")
    estimates: str | None = Field(
        None,
        description="The CSO's table PEA08, against which `validation/estimates.csv` scores `M1_estimates`.",
    )


class EvidenceSettings(Section):
    backtest: Backtest = Backtest()
    uncertainty: Uncertainty = Uncertainty()
    validation: Validation = Validation()
