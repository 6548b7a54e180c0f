"""An NTRIP caster, from which RTK corrections come."""

from headway.parameters.schema import Section


class Ntrip(Section):
    pass
