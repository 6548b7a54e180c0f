"""The actuator stage: the one place from which the pedals are commanded."""

import math
from contextlib import suppress

from headway.actuation.calibration.driving import CalibrationDriving
from headway.actuation.driving import Driving
from headway.actuation.gate import next_state
from headway.actuation.inputs import LOST_TIMEOUT, Inputs
from headway.actuation.oscc import OsccModules
from headway.actuation.timing import STATUS_PERIOD, CycleClock
from headway.actuation.visibility import visibility_problem
from headway.core.messages import (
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
from headway.core.parameters.stack import StackConfig
from headway.core.stage import NOTHING, Outputs, Stage
from headway.wire import DecodeError
from headway.wire.oscc import decode_report
from headway.wire.pedals import (
    COUNTERS,
    PEDAL_COMMAND,
    SPEED_COMMAND,
    UNIT_STATUS,
    PedalCommand,
    SpeedRequest,
    UnitStatus,
    decode_command,
    decode_status,
    is_sound,
    sight_of,
)


class Actuator(Stage):
    """Passes each cycle through the gate, then drives or stands by, and tells the pedal unit."""

    def __init__(self, config: StackConfig) -> None:
        super().__init__()
        self._time_constant = config.vehicle.response.time_constant
        self._clock = CycleClock(config.control_period)
        self._inputs = Inputs(config, self.counts)
        self._driving: Driving = (CalibrationDriving if config.calibration else Driving)(config, self._inputs)
        self._safety_filter = self._driving.safety_filter
        self._oscc = OsccModules(config.oscc) if config.oscc else None

        self._state = GateState.OFF
        self._state_entered_at = -math.inf
        self._reason = "starting"
        self._input_problem = ""
        self._visibility_problem = ""
        self._counter = 0  # rolls with each pedal frame
        self._last_status: ActuatorStatus | None = None

    def on_chassis(self, now: float, chassis: Chassis) -> Outputs:
        self._inputs.take_chassis(now, chassis)
        return NOTHING

    def on_command(self, now: float, command: SpeedCommand) -> Outputs:
        last_seen = self._inputs.command.seen
        self._inputs.take_command(now, command)
        self.hurried |= self._inputs.command.seen > last_seen
        return NOTHING

    def on_disengage(self, now: float, request: Disengage) -> Outputs:
        self._inputs.take_disengage()
        return NOTHING

    def on_scene(self, now: float, scene: Scene) -> Outputs:
        inputs = self._inputs
        inputs.take_scene(now, scene)
        demand = self._safety_filter.limiter.demand
        self._safety_filter.guard.watch(inputs.scene, inputs.chassis, demand, inputs.command)
        return NOTHING

    def on_frame(self, now: float, frame: CanFrame) -> Outputs:
        if frame.id in (PEDAL_COMMAND, SPEED_COMMAND):
            self._take_frame_with_our_id(now, frame)
        elif self._inputs.bus.is_car_frame(frame):
            self._inputs.bus.hear_car(now, frame.id)
        else:
            try:
                self._take_unit_frame(now, frame)
            except DecodeError:
                self.counts["bad unit frames"] += 1
                self._inputs.bus.hear_invalid()
        return NOTHING

    def on_send_failure(self) -> None:
        self._inputs.delivery.note_failure()

    def on_unit_status(self, now: float, status: UnitStatus) -> Outputs:
        self._inputs.take_unit_status(now, status)
        return NOTHING

    def on_tick(self, now: float) -> Outputs:
        self.hurried = False
        step = self._clock.step(now)
        self._inputs.delivery.end_cycle(step)
        events = self._inputs.for_cycle(now)
        self._input_problem = events.problem

        state, gate_reason = next_state(self._state, events)
        if state is not self._state:
            self._state = state
            self._state_entered_at = now
        engaged = state is GateState.ENGAGED
        self._visibility_problem = visibility_problem(self._inputs.scene) if engaged else ""

        driving = state.drives_pedals
        if driving:
            throttle, brake = self._driving.drive(
                now, step, state, events, poor_visibility=bool(self._visibility_problem)
            )
        else:
            throttle, brake = self._driving.stand_by(now, state, self._state_entered_at)
        if self._oscc and self._inputs.chassis.brake_pressed:
            # The modules take 0.15 s to notice a foot. Whoever works the switch, it is no time for throttle.
            throttle = 0.0
        self._inputs.note_own_pedals(now, throttle, brake)

        self._reason = self._visibility_problem or self._driving.activity() or gate_reason or self._reason
        return self._outputs(now, driving, throttle, brake)

    def on_stop(self, now: float) -> Outputs:
        return self._oscc.release() if self._oscc and self._inputs.bus.is_open(now) else NOTHING

    def activity(self) -> str:
        return f"{self._state.name.lower()}: {self._reason}"

    def problem(self, now: float) -> str:
        if self._inputs.bus.miswiring and self._state is not GateState.FAULT:
            return self._inputs.bus.miswiring
        if self._visibility_problem or self._state in (GateState.HANDOVER, GateState.FAULT):
            return self.activity()
        if self._input_problem:
            return f"{self._state.name.lower()}: {self._input_problem}"
        car_problem = self._driving.problem()
        return f"{self.activity()}; {car_problem}" if car_problem else ""

    def _take_unit_frame(self, now: float, frame: CanFrame) -> None:
        if self._oscc is None:
            if frame.id == UNIT_STATUS:
                self.on_unit_status(now, decode_status(frame.data))
        elif report := decode_report(frame):
            self._inputs.bus.hear_unit(now)  # one module alone must still be told to let go
            if status := self._oscc.take(now, report):
                self.on_unit_status(now, status)

    def _take_frame_with_our_id(self, now: float, frame: CanFrame) -> None:
        """Takes a frame under one of our own identifiers: the recorded run's in a replay, or a stranger's."""
        if not is_sound(frame):
            self._inputs.bus.hear_car(now, frame.id)
        elif frame.id == PEDAL_COMMAND:
            with suppress(DecodeError):
                # It is these, and not our own, that moved the car's switches and that the unit echoes.
                recorded = decode_command(frame.data)
                self._inputs.note_own_pedals(now, recorded.throttle, recorded.brake)
                self._inputs.delivery.note_command(now, recorded.counter)
                self._driving.take_recorded(now, recorded)

    def _alert(self, now: float, driving: bool) -> Alert:
        """The most urgent alert that applies."""
        state = self._state
        guard = self._safety_filter.guard
        driver_drives = state is GateState.READY or state is GateState.OVERRIDDEN
        if driving and self._safety_filter.warns(now):
            return Alert.COLLISION
        if (guard.driver_must_brake and driver_drives) or (guard.head_on and (driver_drives or driving)):
            return Alert.COLLISION
        lead_lost = state is GateState.ENGAGED and self._inputs.scene.lead_lost
        if state is GateState.HANDOVER or lead_lost or self._driving.needs_takeover():
            return Alert.TAKE_OVER
        if state is GateState.FAULT or self._inputs.unit_fault:
            return Alert.FAULT
        return Alert.NONE

    def _outputs(self, now: float, driving: bool, throttle: float, brake: float) -> Outputs:
        """The frames for the pedal unit if its bus is open, and the status if that is due."""
        command = self._inputs.command
        enable = driving or self._state is GateState.OVERRIDDEN
        demand = self._safety_filter.limiter.demand if driving else 0.0
        self._counter = (self._counter + 1) % COUNTERS
        pedals = PedalCommand(
            enable=enable,
            throttle=throttle,
            brake=brake,
            alert=self._alert(now, driving),
            counter=self._counter,
            sight=sight_of(command.seen),
        )
        request = SpeedRequest(
            speed=self._inputs.chassis.speed + self._time_constant * demand,
            acceleration=demand,
            mode=command.mode,
            state=self._state,
            guard=self._safety_filter.level,
            holding=self._safety_filter.hold.holding,
            counter=self._counter,
            prompt=command.prompt if enable and now - command.stamp < LOST_TIMEOUT else Prompt.NONE,
        )
        outputs: list[object] = [pedals, request]
        if self._oscc:  # our own frames still go out, for the watchdog and its buzzer
            outputs.extend(self._oscc.frames(now, driving, throttle, brake))
        if self._inputs.bus.is_open(now):
            self._inputs.delivery.note_command(now, self._counter)
        else:
            outputs.clear()
        if self._status_is_due(now, pedals.alert):
            self._last_status = self._status(now, pedals, request)
            outputs.append(self._last_status)
        return outputs

    def _status_is_due(self, now: float, alert: Alert) -> bool:
        last = self._last_status
        return (
            last is None
            or now - last.stamp >= STATUS_PERIOD
            or last.state is not self._state
            or last.reason != self._reason
            or last.alert is not alert
            or last.holding != self._safety_filter.hold.holding
            or (last.guard is GuardLevel.EMERGENCY) != (self._safety_filter.level is GuardLevel.EMERGENCY)
        )

    def _status(self, now: float, pedals: PedalCommand, request: SpeedRequest) -> ActuatorStatus:
        file_check = self._driving.file_check
        return ActuatorStatus(
            stamp=now,
            state=self._state,
            reason=self._reason,
            guard=request.guard,
            alert=pedals.alert,
            holding=request.holding,
            speed_command=request.speed,
            throttle=pedals.throttle,
            brake=pedals.brake,
            throttle_gain=file_check.throttle_gain,
            brake_gain=file_check.brake_gain,
            brake_share=file_check.brake_share,
        )
