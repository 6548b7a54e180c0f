"""The person in a Headway car, who works the buttons and pedals by a script, and steers when prompted."""

import math
from collections.abc import Collection

from headway.bench.scenario.cars import Action, Car
from headway.bench.world.body import LANE_WIDTH, Body
from headway.core.messages import Button, Gear, Prompt
from headway.planning.cruise_buttons import HELD_STEP
from headway.sensors.buttons import REPEAT

_BUTTONS = {"set": Button.SET, "resume": Button.RESUME, "cancel": Button.CANCEL, "gap": Button.GAP}
_GEARS = {"neutral": Gear.NEUTRAL, "drive": Gear.DRIVE}
_LANES_TO_THE_LEFT = {Prompt.CHANGE_LEFT: 1, Prompt.CHANGE_RIGHT: -1, Prompt.LEAVE_LANE: 1}
_ENGAGING_PRESS = Action.model_construct(at=-0.1, does="set", seconds=0.1)  # it ends at time 0
_PRESS_INTERVAL = 0.06  # s between two presses: three of the buttons' frames
_LANE_CHANGE_TIME = 3.0  # s, as the scenario key `heeds_prompts` promises
_LATERAL_SPEED = LANE_WIDTH / _LANE_CHANGE_TIME  # m/s
_STANDSTILL_SPEED = 0.3  # m/s below which the person takes the car to stand; chosen
_MOVE_OFF_TIME = 3.0  # s on the accelerator after pulling in; chosen to get the car rolling
_PULL_IN_CLEARANCE = 5.0  # m ahead and behind that the person wants for pulling in: about a car's length
_CRITICAL_GAP = 10.0  # s to a car that comes up from behind; chosen for a start from rest into fast traffic


class SafetyDriver:
    """Holds the state of the controls that a person works. `traffic` is what the mirror can show."""

    def __init__(self, car: Car, traffic: Collection[Body]) -> None:
        self.button = Button.NONE
        self.gear = Gear.DRIVE
        self.brake = 0.0
        self.throttle = 0.0
        # These two are only signals on the bus; neither moves the car.
        self.factory_cruise = False
        self.parking_brake = False

        self._actions: list[Action] = []
        self._next_action_time = math.inf
        self._schedule([*car.driver, *_engaging_presses(car)])

        self._heeds_prompts = car.heeds_prompts
        self._judges_gaps = car.judges_gaps
        self._traffic = traffic
        self._last_prompt = Prompt.NONE
        self._changing_lane = False
        self._start_lane = 0
        self._target_lane = 0

    def plan(self, action: Action) -> None:
        self._schedule([*self._actions, action])

    def work_controls(self, time: float) -> None:
        """Sets the buttons, pedals and gear as the actions under way at that time have them."""
        if time < self._next_action_time:
            return
        self.button = Button.NONE
        self.brake = 0.0
        self.throttle = 0.0
        self.factory_cruise = False
        self.parking_brake = False
        self._schedule([action for action in self._actions if time < action.at + action.seconds])
        for action in self._actions:
            if action.at <= time:
                self._perform(action)

    def steer(self, time: float, body: Body, prompt: Prompt) -> None:
        """Changes lane as prompted. A change is given up if Headway says so before it is half done."""
        is_new = prompt is not self._last_prompt
        self._last_prompt = prompt
        if not self._heeds_prompts:
            return
        if prompt is not Prompt.NONE:
            self._choose_lane(body, prompt, is_new)
        if not self._changing_lane:
            return
        body.steer_toward(self._target_lane, _LATERAL_SPEED)
        self._changing_lane = body.is_changing_lane
        has_pulled_in = not self._changing_lane and self._target_lane != self._start_lane
        if has_pulled_in and self._judges_gaps and body.v < _STANDSTILL_SPEED:
            # Sliding over at rest is no motion that the stack can follow, so the person moves off.
            self.plan(Action(at=time, does="accelerate", seconds=_MOVE_OFF_TIME))

    def _schedule(self, actions: list[Action]) -> None:
        self._actions = sorted(actions, key=lambda action: action.at)
        self._next_action_time = self._actions[0].at if actions else math.inf

    def _perform(self, action: Action) -> None:
        if action.does in _BUTTONS:
            self.button = _BUTTONS[action.does]
        elif action.does in _GEARS:
            self.gear = _GEARS[action.does]
        elif action.does == "brake":
            self.brake = action.travel
        elif action.does == "accelerate":
            self.throttle = action.travel
        elif action.does == "factory_cruise":
            self.factory_cruise = True
        elif action.does == "parking_brake":
            self.parking_brake = True

    def _choose_lane(self, body: Body, prompt: Prompt, is_new: bool) -> None:
        lane = body.lane
        if self._changing_lane:
            if prompt is Prompt.KEEP_LANE and lane == self._start_lane:
                self._target_lane = lane
        elif is_new and prompt in _LANES_TO_THE_LEFT:
            self._begin_change(lane, lane + _LANES_TO_THE_LEFT[prompt])
        elif prompt is Prompt.LANE_ENDS and self._may_pull_in(body):
            self._begin_change(lane, _toward_the_main_lane(lane))

    def _begin_change(self, start_lane: int, target_lane: int) -> None:
        self._start_lane = start_lane
        self._target_lane = target_lane
        self._changing_lane = True

    def _may_pull_in(self, body: Body) -> bool:
        """Returns whether the car stands and the next lane is clear.

        Headway prompts no change from rest where it cannot see far enough back. A person can.
        """
        if not self._judges_gaps or body.v > _STANDSTILL_SPEED:
            return False
        next_lane = _toward_the_main_lane(body.lane)
        for other in self._traffic:
            clear_ahead = other.rear > body.x + _PULL_IN_CLEARANCE
            clear_behind = other.x < body.rear - _PULL_IN_CLEARANCE - _CRITICAL_GAP * other.v
            if other.lane == next_lane and not (clear_ahead or clear_behind):
                return False
        return True


def _engaging_presses(car: Car) -> list[Action]:
    """Returns the presses that start a car that is `engaged`, so that it makes for its `set_speed`.

    With `cruise_buttons` that takes holding RESUME, until that speed is set or another button is due.
    """
    config = car.headway
    if config is None or config.shadow or not car.engaged:
        return []
    if not config.cruise_buttons:
        return [_ENGAGING_PRESS]
    # A speed that is not given counts as 0 here; holding on at the limit does no harm.
    increments = math.ceil(max(config.set_speed - car.speed, 0.0) / HELD_STEP) + 1
    release = _PRESS_INTERVAL + (increments + 1) * REPEAT
    for action in car.driver:
        if action.does in _BUTTONS:
            release = min(release, action.at - _PRESS_INTERVAL)
    if release <= _PRESS_INTERVAL:
        return [_ENGAGING_PRESS]
    hold = Action.model_construct(at=_PRESS_INTERVAL, does="resume", seconds=release - _PRESS_INTERVAL)
    return [_ENGAGING_PRESS, hold]


def _toward_the_main_lane(lane: int) -> int:
    """Returns the next lane in the direction of lane 0."""
    if lane == 0:
        return 0
    return lane - 1 if lane > 0 else lane + 1
