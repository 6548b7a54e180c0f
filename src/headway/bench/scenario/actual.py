"""What a Headway car and its sensors are really like, whatever its configuration says."""

from typing import Literal

from headway.parameters.schema import Section, number

Fidelity = Literal["nominal", "field"]
SensorName = Literal["camera", "lidar", "radar"]
USUAL_SENSORS: tuple[SensorName, ...] = ("camera", "lidar")


class ActualCar(Section):
    """These are drawn and listed, but no plant reads them yet."""

    brake_gain: float | None = number(None, "", "Times the force of the brakes; no effect yet", 0.1, 5)
    throttle_gain: float | None = number(None, "", "Times the force of the engine; no effect yet", 0.1, 5)
    dead_band: float | None = number(None, "", "Idle share of each pedal's travel; no effect yet", 0, 0.5)
    brake_curve: float | None = number(None, "", "Force is travel to this power; no effect yet", 0.3, 4)
    dead_time: float | None = number(None, "s", "From a pedal to its first force; no effect yet", 0, 2)
    lag: float | None = number(None, "", "Times the engine's and the brakes' lags; no effect yet", 0.05, 5)
    creep: float | None = number(None, "m/s²", "In gear at rest; no effect yet", 0, 2)
    engine_braking: float | None = number(None, "m/s²", "With the throttle shut; no effect yet", 0, 3)
    shift_hole: float | None = number(None, "s", "Without drive at each shift; no effect yet", 0, 2)
    pitch: float | None = number(None, "deg/g", "Dive under braking; no effect yet", 0, 10)


class Actual(ActualCar):
    """A key that is left out has its nominal value, or under `field` is drawn."""

    camera_scale: float | None = number(None, "", "Factor on every target's range and range rate", 0.5, 1.5)
    camera_latency: float | None = number(None, "s", "Age of an image when it arrives", 0, 1)
    camera_rate_lag: float | None = number(None, "s", "Time constant by which the range rate trails", 0, 2)
    camera_yaw: float | None = number(None, "deg", "How far left of its bearing a thing is reported", -15, 15)
    camera_first_sight: float | None = number(None, "m", "Range at which a standing car is found", 1, 200)
    gnss_latency: float | None = number(None, "s", "Age of a fix when it arrives", 0, 0.5)
