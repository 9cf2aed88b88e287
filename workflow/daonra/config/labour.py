"""A scenario's `labour` section."""

from daonra.config.section import Section


class Labour(Section):
    pass
