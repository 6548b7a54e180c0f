"""How strictly the chassis bus is read."""

from headway.parameters.schema import Section, setting


class ChassisBus(Section):
    verify_checksums: bool = setting(
        False, "Drop frames with a wrong checksum; some cars send none, which `headway decode chassis` shows"
    )
