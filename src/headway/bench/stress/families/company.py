"""The other cars at a merge or a signal."""

from random import Random

from headway.bench.stress.conditions import Document

OURS, HEARD, SILENT = "ours", "heard", "silent"


def draw_company(random: Random, count: int) -> str:
    """Draws a row of cars from front to back, a word for each."""
    return " ".join(random.choice((OURS, HEARD, SILENT)) for _ in range(count))


def person(kind: str, speed: float) -> Document:
    """Returns a car whose driver minds the car ahead and the light, and takes no part."""
    return {"speed": speed, "connected": kind == HEARD, "idm": {"time_gap": 1.0}}
