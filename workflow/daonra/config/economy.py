"""A scenario's `economy` section."""

from daonra.config.section import Section


class Economy(Section):
    pass
