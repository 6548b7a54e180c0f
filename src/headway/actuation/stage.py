"""The actuator stage."""

import math

from headway.actuation.gate import GateInputs, next_state
from headway.actuation.inputs import LOST, STALE, Inputs
from headway.actuation.oscc import OsccModules
from headway.actuation.pid import CascadedPid
from headway.actuation.restraint import Restraint
from headway.actuation.sight import doubt
from headway.kinematics import clamp
from headway.messages import (
    ActuatorStatus,
    Alert,
    CanFrame,
    Chassis,
    Disengage,
    GateState,
    GuardLevel,
    Prompt,
    Scene,
    SpeedCommand,
)
from headway.parameters.stack import StackConfig
from headway.stage import NOTHING, Outputs, Stage
from headway.wire import DecodeError
from headway.wire.pedals import (
    PEDAL_COMMAND,
    UNIT_STATUS,
    PedalCommand,
    SpeedRequest,
    UnitStatus,
    decode_command,
    decode_status,
    sight_of,
)

HANDOVER_BRAKING = 1.0  # m/s²
_IN_DOUBT = -0.1  # m/s² at most while the road may not be empty: coasting, and a hold once at rest
_HILL_ASSIST, _HILL = 1.0, 0.3  # s, and the m/s² of slope that earn it
_STATUS_PERIOD = 0.095  # s, and at once on a change


class Actuator(Stage):
    """Works on the acceleration that a speed command asks for: (command - speed) / time constant."""

    def __init__(self, config: StackConfig) -> None:
        super().__init__()
        self._period, self._time_constant = config.control_period, config.vehicle.response.time_constant
        self._inputs = Inputs(config, self.counts)
        self._restraint, self._pid = Restraint(config), CascadedPid(config.vehicle)
        self._oscc = OsccModules(config.oscc) if config.oscc else None
        self._guard, self._hold, self._limiter = (
            self._restraint.guard,
            self._restraint.hold,
            self._restraint.limiter,
        )
        self._state, self._reason, self._entered = GateState.OFF, "starting", -math.inf
        self._stamp, self._counter = -math.inf, 0
        self._reported: tuple[object, ...] = ()
        self._reported_at = -math.inf
        self._trouble = self._doubt = ""

    def on_chassis(self, now: float, chassis: Chassis) -> Outputs:
        self._inputs.take_chassis(now, chassis)
        return NOTHING

    def on_command(self, now: float, command: SpeedCommand) -> Outputs:
        seen = self._inputs.command.seen
        self._inputs.take_command(now, command)
        self.hurried |= self._inputs.command.seen > seen
        return NOTHING

    def on_disengage(self, now: float, request: Disengage) -> Outputs:
        self._inputs.take_disengage()
        return NOTHING

    def on_scene(self, now: float, scene: Scene) -> Outputs:
        inputs = self._inputs
        inputs.take_scene(now, scene)
        self._guard.watch(inputs.scene, inputs.chassis, self._limiter.demand, inputs.command)
        return NOTHING

    def on_frame(self, now: float, frame: CanFrame) -> Outputs:
        try:
            if frame.id == PEDAL_COMMAND:
                # Heard only in a replay, where it is these and not our own that moved the car's switches.
                pressed = decode_command(frame.data)
                self._inputs.note_own_pedals(now, pressed.throttle, pressed.brake)
            if self._oscc:
                status = self._oscc.status(now, frame)
            else:
                status = decode_status(frame.data) if frame.id == UNIT_STATUS else None
        except DecodeError:
            self.counts["bad unit frames"] += 1
            return NOTHING
        return self.on_unit_status(now, status) if status else NOTHING

    def on_unit_status(self, now: float, status: UnitStatus) -> Outputs:
        self._inputs.take_unit_status(now, status)
        return NOTHING

    def on_tick(self, now: float) -> Outputs:
        step, self._stamp = clamp(now - self._stamp, 0.0, 3 * self._period), now
        self.hurried = False
        events = self._inputs.for_cycle(now)
        self._trouble = events.broken or events.lost or events.stale
        state, reason = next_state(self._state, events)
        if state is not self._state:
            self._state, self._entered = state, now
        self._doubt = doubt(self._inputs.scene) if state is GateState.ENGAGED else ""
        self._reason = self._doubt or reason or self._reason
        throttle, brake = self._drive(now, step, events) if state.drives_pedals else self._stand_by(now)
        self._inputs.note_own_pedals(now, throttle, brake)
        return self._outputs(now, throttle, brake)

    def on_stop(self, now: float) -> Outputs:
        return self._oscc.release() if self._oscc else NOTHING

    def activity(self) -> str:
        return f"{self._state.name.lower()}: {self._reason}"

    def problem(self, now: float) -> str:
        if self._doubt or self._state in (GateState.HANDOVER, GateState.FAULT):
            return self.activity()
        return self._trouble and f"{self._state.name.lower()}: {self._trouble}"

    def _stand_by(self, now: float) -> tuple[float, float]:
        """Shadows the driver, so that taking the pedals starts from what the car is doing."""
        own = self._inputs.chassis
        self._restraint.shadow(now, own.acceleration, own.speed)
        self._pid.reset(own.acceleration)
        if self._state is GateState.OVERRIDDEN and self._hold.holding and own.speed == 0:
            self._hold.permit()
            # A tap too light to climb the hill must not let the car roll back.
            if own.slope_acceleration > _HILL and now - self._entered < _HILL_ASSIST:
                return 0.0, self._pid.blind_brake(own.slope_acceleration + _HILL)
        else:
            self._hold.release()
        return 0.0, 0.0

    def _drive(self, now: float, step: float, events: GateInputs) -> tuple[float, float]:
        own, scene = self._inputs.chassis, self._inputs.scene
        sound = self._state is GateState.ENGAGED and not events.stale
        wanted = self._wanted(sound)
        if events.engage_pressed:
            self._hold.permit()
        # A lead that is only carried on cannot release the hold.
        lead = None if scene.lead_lost else scene.lead
        self._restraint.apply(now, step, wanted, own.speed, lead, self._inputs.command if sound else None)
        if self._hold.holding:
            return 0.0, self._pid.hold(own)
        if now - own.stamp > STALE:
            self._pid.reset(own.acceleration)
            return 0.0, self._pid.blind_brake(-self._limiter.demand)
        return self._pid.pedals(now, step, self._limiter.demand, own, may_pull=sound and not self._doubt)

    def _wanted(self, sound: bool) -> float:
        asked = (self._inputs.command.speed - self._inputs.chassis.speed) / self._time_constant
        if sound:
            return min(asked, _IN_DOUBT) if self._doubt else asked
        most = -HANDOVER_BRAKING if self._state is GateState.HANDOVER else 0.0
        return min(self._limiter.demand, most)

    def _alert(self) -> Alert:
        driver_drives = self._state in (GateState.READY, GateState.OVERRIDDEN)
        if self._restraint.level is GuardLevel.EMERGENCY or (driver_drives and self._guard.driver_must_brake):
            return Alert.COLLISION
        if self._guard.head_on and (driver_drives or self._state.drives_pedals):
            return Alert.COLLISION
        if self._state is GateState.HANDOVER or (self._doubt and self._inputs.scene.lead_lost):
            return Alert.TAKE_OVER
        return Alert.FAULT if self._state is GateState.FAULT or self._inputs.unit_fault else Alert.NONE

    def _outputs(self, now: float, throttle: float, brake: float) -> Outputs:
        state, level, alert, holding = self._state, self._restraint.level, self._alert(), self._hold.holding
        demand = self._limiter.demand if state.drives_pedals else 0.0
        speed = self._inputs.chassis.speed + self._time_constant * demand
        self._counter = counter = (self._counter + 1) % 256
        enable = state.drives_pedals or state is GateState.OVERRIDDEN
        command = self._inputs.command
        prompt = command.prompt if enable and now - command.stamp < LOST else Prompt.NONE
        outputs: list[object] = [
            PedalCommand(enable, throttle, brake, alert, counter, sight_of(command.seen)),
            SpeedRequest(speed, demand, command.mode, state, level, holding, counter, prompt),
        ]
        if self._oscc:  # our own frames still go out, for the watchdog and its buzzer
            outputs += self._oscc.frames(now, state.drives_pedals, throttle, brake)
        news = state, self._reason, level is GuardLevel.EMERGENCY, alert, holding
        if news != self._reported or now - self._reported_at >= _STATUS_PERIOD:
            self._reported, self._reported_at = news, now
            outputs.append(
                ActuatorStatus(now, state, self._reason, level, alert, holding, speed, throttle, brake)
            )
        return outputs
