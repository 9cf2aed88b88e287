"""The whole config: every section's top-level keys side by side."""

import json

from daonra.config.population import PopulationSettings
from daonra.config.section import Section
from daonra.config.sources import SourceSettings
from daonra.config.synthesis import SynthesisSettings


class Config(PopulationSettings, SynthesisSettings, SourceSettings):
    def part(self, *sections: type[Section]) -> str:
        """The keys of these sections as canonical JSON, which Snakemake can compare between runs."""
        keys = {key for section in sections for key in section.model_fields}
        return json.dumps(self.model_dump(mode="json", include=keys), sort_keys=True)
