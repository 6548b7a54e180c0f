import pytest

from headway.bench.scenario.cars import Car
from headway.bench.world.body import LANE_WIDTH, Body
from headway.bench.world.safety_driver import SafetyDriver
from headway.core.messages import Prompt
from headway.graph.stack import STEP


@pytest.mark.parametrize(("then", "lane"), [(Prompt.CHANGE_RIGHT, 0), (Prompt.KEEP_LANE, 1)])
def test_a_driver_at_rest_moves_off_only_after_really_pulling_in(then, lane):
    body = Body("ego", 1, 4.4, x=0.0, y=LANE_WIDTH, v=0.0)
    driver = SafetyDriver(Car(judges_gaps=True), [])
    pressed = False
    for tick in range(round(4 / STEP)):
        driver.work_controls(tick * STEP)
        driver.steer(tick * STEP, body, Prompt.CHANGE_RIGHT if tick * STEP < 0.5 else then)
        pressed |= driver.throttle > 0
    assert (body.lane, pressed) == (lane, lane == 0)
