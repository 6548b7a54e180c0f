"""The actuator stage in shadow mode."""

import math

from headway.actuation.driving import POOR_VISIBILITY_CEILING
from headway.actuation.inputs import Inputs
from headway.actuation.safety_filter import SafetyFilter
from headway.actuation.timing import STATUS_PERIOD, CycleClock
from headway.actuation.visibility import visibility_problem
from headway.core.messages import (
    ActuatorStatus,
    Alert,
    Chassis,
    Disengage,
    GateState,
    Gear,
    GuardLevel,
    Scene,
    SpeedCommand,
)
from headway.core.messages.control import SHADOW
from headway.core.parameters.stack import StackConfig
from headway.core.stage import NOTHING, Outputs, Stage

_FORWARD_GEARS = (Gear.DRIVE, Gear.UNKNOWN)  # a mapping for shadow mode need not have the gear


class ShadowActuator(Stage):
    """Passes the command through guard and limits, and only reports the result.

    It has no gate, no pedal loop and no device, so no input can make it send or engage. Its state is READY
    while it has a command, and OFF while it has none.
    """

    def __init__(self, config: StackConfig) -> None:
        super().__init__()
        self._clock = CycleClock(config.control_period)
        self._time_constant = config.vehicle.response.time_constant
        self._inputs = Inputs(config, self.counts)
        self._safety_filter = SafetyFilter(config, holds=False)
        self._lost_input = "starting"
        self._reason = f"{SHADOW}: starting"
        self._reported: tuple[object, ...] = ()
        self._reported_at = -math.inf

    def on_chassis(self, now: float, chassis: Chassis) -> Outputs:
        self._inputs.take_chassis(now, chassis)
        return NOTHING

    def on_command(self, now: float, command: SpeedCommand) -> Outputs:
        self._inputs.take_command(now, command)
        return NOTHING

    def on_disengage(self, now: float, request: Disengage) -> Outputs:
        return NOTHING

    def on_scene(self, now: float, scene: Scene) -> Outputs:
        inputs = self._inputs
        inputs.take_scene(now, scene)
        # What is on its way to the wheels is the driver's doing, and not our demand.
        self._safety_filter.guard.watch(
            inputs.scene, inputs.chassis, inputs.chassis.acceleration, inputs.command
        )
        return NOTHING

    def on_tick(self, now: float) -> Outputs:
        step = self._clock.step(now)
        inputs = self._inputs
        own = inputs.chassis
        self._lost_input = inputs.lost_in_shadow(now)
        inhibit = self._lost_input
        if not inhibit and own.gear not in _FORWARD_GEARS:
            inhibit = "not in drive"
        self._reason = f"{SHADOW}: {inhibit or 'you drive, and nothing is sent to the pedals'}"
        if inhibit:
            self._safety_filter.shadow(now, own.acceleration, own.speed)
        else:
            asked = (inputs.command.speed - own.speed) / self._time_constant
            wanted = min(asked, POOR_VISIBILITY_CEILING) if visibility_problem(inputs.scene) else asked
            self._safety_filter.apply(
                now, step, wanted, speed=own.speed, lead=inputs.scene.lead, command=inputs.command
            )
        return self._report(now, commanding=not inhibit)

    def activity(self) -> str:
        return self._reason

    def problem(self, now: float) -> str:
        return self._reason if self._lost_input else ""

    def _report(self, now: float, commanding: bool) -> Outputs:
        """The status, if it has changed or is due."""
        guard = self._safety_filter.guard
        level = self._safety_filter.level
        warns = commanding and (self._safety_filter.warns(now) or guard.driver_must_brake or guard.head_on)
        summary = self._reason, level is GuardLevel.EMERGENCY, warns
        if summary == self._reported and now - self._reported_at < STATUS_PERIOD:
            return NOTHING
        self._reported = summary
        self._reported_at = now
        demand = self._safety_filter.limiter.demand if commanding else 0.0
        status = ActuatorStatus(
            stamp=now,
            state=GateState.READY if commanding else GateState.OFF,
            reason=self._reason,
            guard=level,
            alert=Alert.COLLISION if warns else Alert.NONE,
            holding=False,
            speed_command=self._inputs.chassis.speed + self._time_constant * demand,
            throttle=0.0,
            brake=0.0,
        )
        return (status,)
