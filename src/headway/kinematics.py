"""Motion at constant acceleration, for cars, which stop and do not reverse."""


def advance(speed: float, acceleration: float, time: float) -> tuple[float, float]:
    """The distance covered in `time`, and the speed after it."""
    final = speed + acceleration * time
    if final < 0 <= speed and acceleration < 0:
        return speed**2 / (-2 * acceleration), 0.0
    return time * (speed + final) / 2, final


def clamp(value: float, low: float, high: float) -> float:
    return low if value < low else high if value > high else value
