"""A scenario's `housing` section."""

from daonra.config.section import Section


class Housing(Section):
    pass
