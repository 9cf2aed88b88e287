"""Top-level keys of the figures and the web page."""

from typing import Any

from pydantic import Field, field_validator

from daonra.config.section import Section
from daonra.core.categories import CSO_SCENARIOS


class ReportSettings(Section):
    report_scenarios: list[str] = Field(
        list(CSO_SCENARIOS),
        min_length=1,
        description="The scenarios that plain `snakemake` runs and the page shows. The page opens on the first.",
    )
    report_backtest: bool = Field(
        False, description="Run the back-test for the page too. It needs the downloads or a mirror."
    )

    @field_validator("report_scenarios", mode="before")
    @classmethod
    def _distinct_names(cls, names: Any) -> Any:
        listed = names if isinstance(names, list) else [] if names is None else str(names).split(",")
        return list(dict.fromkeys(str(name).strip() for name in listed))
