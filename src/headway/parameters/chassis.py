"""How strictly the chassis bus is read."""

from headway.parameters.schema import Section


class ChassisBus(Section):
    pass
