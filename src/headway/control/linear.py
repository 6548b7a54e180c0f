"""ACC, CACC and CACCu, after Lee, Lee, Chen, Park and Shim."""

from headway.control.feedforward import PlantInverse, VirtualDrivers
from headway.control.law import Law, Situation
from headway.parameters.stack import StackConfig

# No car gains speed faster, so a greater claim is an error or a lie.
_MAX_BELIEVED = 4.0  # m/s²


class Acc(Law):
    def command(self, situation: Situation) -> float:
        gains = self.config.linear
        return (
            situation.speed + gains.gap * situation.spacing_error + gains.rate * situation.spacing_error_rate
        )


class Cacc(Acc):
    """Adds the lead's own acceleration, as heard."""

    reach = 1

    def __init__(self, config: StackConfig) -> None:
        super().__init__(config)
        self.reset()

    def reset(self) -> None:
        self._inverse: PlantInverse | None = None

    def command(self, situation: Situation) -> float:
        feedback = super().command(situation)
        if situation.partner is None:
            self.reset()
            return feedback
        self._inverse = self._inverse or PlantInverse(self.config.vehicle.response)
        heard = min(situation.partner.acceleration, _MAX_BELIEVED)
        lead = self._lead_acceleration(heard, situation.partner.cars_between, situation.step)
        return feedback + self._inverse.step(lead, situation.step, situation.policy.time_gap)

    def _lead_acceleration(self, heard: float, cars_between: int, step: float) -> float:
        return heard


class Caccu(Cacc):
    """Also hears a car beyond the lead, through a model of the unconnected drivers in between."""

    def __init__(self, config: StackConfig) -> None:
        super().__init__(config)
        self.reach = 1 + len(config.linear.virtual_drivers)

    def reset(self) -> None:
        super().reset()
        self._chains: list[VirtualDrivers] = []

    def _lead_acceleration(self, heard: float, cars_between: int, step: float) -> float:
        # Every length of chain runs all the time, so that a new count of cars finds its own warm.
        drivers = self.config.linear.virtual_drivers
        self._chains = self._chains or [VirtualDrivers(each, count) for count, each in enumerate(drivers, 1)]
        return [heard, *[chain.step(heard, step) for chain in self._chains]][cars_between]
