"""The kinds of scenario that `headway stress` draws."""

from headway.bench.stress.families.cut_in import CutIn
from headway.bench.stress.families.cut_out import CutOut
from headway.bench.stress.families.family import Family
from headway.bench.stress.families.lead_brakes import LeadBrakes
from headway.bench.stress.families.lead_lost import LeadLost
from headway.bench.stress.families.merge import Merge
from headway.bench.stress.families.pass_by import PassBy
from headway.bench.stress.families.platoon import Platoon
from headway.bench.stress.families.queue import Queue
from headway.bench.stress.families.signal import Signal

FAMILIES: dict[str, Family] = {
    family.name: family
    for family in (
        LeadBrakes(),
        CutIn(),
        CutOut(),
        Queue(),
        LeadLost(),
        PassBy(),
        Platoon(),
        Merge(),
        Signal(),
    )
}
