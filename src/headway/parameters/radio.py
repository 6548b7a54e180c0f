"""How our messages are put to the radio."""

from headway.parameters.schema import Section


class Radio(Section):
    pass
