"""Top-level keys of the figures and the web page."""

from daonra.config.section import Section


class ReportSettings(Section):
    pass
