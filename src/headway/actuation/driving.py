"""From a speed command to the pedals, once the gate has said who has them."""

from headway.actuation.gate import GateInputs
from headway.actuation.inputs import STALE, Inputs
from headway.actuation.pid import CascadedPid
from headway.actuation.restraint import Restraint
from headway.messages import GateState
from headway.parameters.stack import StackConfig

HANDOVER_BRAKING = 1.0  # m/s²: plain to feel, and no danger to the car behind
_IN_DOUBT = -0.1  # m/s² at most while the road may not be empty: coasting, and a hold once at rest
_HILL = 0.3  # m/s² of slope from which a car rolls back before a light foot moves it
_HILL_ASSIST = 1.0  # s for which the brake stays on under that foot; the engine pulls by then

Pedals = tuple[float, float]
"""Throttle and brake, from 0 to 1; never both."""


class Driving:
    """Works on the acceleration that a speed command asks for: (command - speed) / time constant."""

    def __init__(self, config: StackConfig, inputs: Inputs) -> None:
        self.restraint = Restraint(config)
        self.throttle_gain = self.brake_gain = self.brake_share = 1.0
        self.hold_fails = False
        self._inputs, self._pid = inputs, CascadedPid(config.vehicle)
        self._time_constant = config.vehicle.response.time_constant

    def activity(self) -> str:
        """What the driver must know while Headway has the pedals; mostly nothing."""
        return ""

    def problem(self) -> str:
        """What is wrong with the car or its file, whoever drives."""
        return ""

    def stand_by(self, now: float, state: GateState, entered: float) -> Pedals:
        """Shadows the driver, so that taking the pedals starts from what the car is doing."""
        own, hold = self._inputs.chassis, self.restraint.hold
        self.restraint.shadow(now, own.acceleration, own.speed)
        self._pid.reset(own.acceleration)
        if state is GateState.OVERRIDDEN and hold.holding and own.speed == 0:
            hold.permit()
            # A tap too light to climb the hill must not let the car roll back.
            if own.slope_acceleration > _HILL and now - entered < _HILL_ASSIST:
                return 0.0, self._pid.blind_brake(own.slope_acceleration + _HILL)
        else:
            hold.release()
        return 0.0, 0.0

    def drive(self, now: float, step: float, state: GateState, events: GateInputs, in_doubt: bool) -> Pedals:
        """`in_doubt` says that the road may not be as empty as it looks."""
        own, scene, restraint = self._inputs.chassis, self._inputs.scene, self.restraint
        sound = state is GateState.ENGAGED and not events.stale
        wanted = self._wanted(state, sound, in_doubt)
        if events.engage_pressed:
            restraint.hold.permit()
        # A lead that is only carried on cannot release the hold.
        lead = None if scene.lead_lost else scene.lead
        restraint.apply(now, step, wanted, own.speed, lead, self._inputs.command if sound else None)
        if restraint.hold.holding:
            return 0.0, self._pid.hold(own)
        if now - own.stamp > STALE:
            self._pid.reset(own.acceleration)
            return 0.0, self._pid.blind_brake(-restraint.limiter.demand)
        return self._pid.pedals(now, step, restraint.limiter.demand, own, may_pull=sound and not in_doubt)

    def _wanted(self, state: GateState, sound: bool, in_doubt: bool) -> float:
        asked = (self._inputs.command.speed - self._inputs.chassis.speed) / self._time_constant
        if sound:
            return min(asked, _IN_DOUBT) if in_doubt else asked
        return min(self.restraint.limiter.demand, -HANDOVER_BRAKING if state is GateState.HANDOVER else 0.0)
