"""The ways in which a traffic study runs one scenario."""

from enum import StrEnum


class Variant(StrEnum):
    AS_GIVEN = "as given"
    # The baselines, which every study runs where they apply.
    NO_HEADWAY = "no Headway car"
    NO_DAWDLING = "none, no dawdling"
    SUMO_CACC = "SUMO's CACC"
    # Those that `--compare` adds.
    NO_CACC = "no CACC"
    NO_CACCU = "no CACCu"
    NO_MERGE = "no merge"
    NO_HARMONIZATION = "no harmonization"
    NO_MERGE_OR_HARMONIZATION = "neither of those"
    SUMO_GLOSA = "SUMO's GLOSA"
