"""The whole config: every section's top-level keys side by side."""

import json

from pydantic import Field

from daonra.config.evidence import EvidenceSettings
from daonra.config.population import PopulationSettings
from daonra.config.reference import CohortSettings, HistorySettings, ReferenceSettings
from daonra.config.report import ReportSettings
from daonra.config.run import RunSettings
from daonra.config.scenario import Scenario
from daonra.config.section import Section
from daonra.config.sources import SourceSettings
from daonra.config.synthesis import SynthesisSettings
from daonra.core.errors import DaonraError, unknown


class Config(
    ReportSettings,
    EvidenceSettings,
    CohortSettings,
    HistorySettings,
    ReferenceSettings,
    SynthesisSettings,
    PopulationSettings,
    RunSettings,
    SourceSettings,
):
    scenarios: dict[str, Scenario] = Field({}, description="Name → assumptions.")

    def part(self, *sections: type[Section]) -> str:
        """The keys of these sections as canonical JSON, which Snakemake can compare between runs."""
        keys = {key for section in sections for key in section.model_fields}
        return json.dumps(self.model_dump(mode="json", include=keys), sort_keys=True)

    def scenario(self, name: str, key: str = "") -> Scenario:
        """`key` is the one that names it, for the error."""
        if name not in self.scenarios:
            raise DaonraError(f"{key}: " * bool(key) + unknown("scenario", name, self.scenarios))
        return self.scenarios[name]

    def assumptions(self, name: str, key: str = "") -> str:
        """A scenario as canonical JSON, without the keys that cannot change a population."""
        values = self.scenario(name, key).model_dump(
            mode="json", exclude={"extends", "description", "labour", "housing"}
        )
        return json.dumps(values, sort_keys=True)
