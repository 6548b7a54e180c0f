"""Which radio messages a receiver misses."""

import random

from headway.bench.scenario.scenario import Scenario

_BURST = 2.0  # messages lost in a row under `field`, on average


class RadioLoss:
    """Independent losses, or the same share in bursts: Gilbert's chain, one for each sender."""

    def __init__(self, scenario: Scenario, noise: random.Random) -> None:
        share = scenario.radio_loss
        self._noise = noise
        self._lost: dict[str, bool] = {}
        self._chance: dict[bool | None, float] = dict.fromkeys((None, False, True), share)  # by the last fate
        burst = scenario.radio_bursts or (_BURST if scenario.fidelity == "field" else None)
        if burst and 0 < share < 1:
            # So large a share that such bursts cannot make it up has longer ones.
            recovery = min(1 / burst, (1 - share) / share)
            self._chance |= {True: 1 - recovery, False: recovery * share / (1 - share)}

    def loses(self, sender: str) -> bool:
        """Draws the fate of that sender's next message."""
        lost = self._lost[sender] = self._noise.random() < self._chance[self._lost.get(sender)]
        return lost
