"""The safety extensions in Part II of a BSM."""

from dataclasses import dataclass

from headway.wire.j2735 import layout, uper
from headway.wire.j2735.flags import names_set

_EVENTS = (
    "hazard_lights",
    "",
    "abs",
    "traction_loss",
    "stability_control",
    "",
    "",
    "hard_braking",
    "",
    "",
    "",
    "disabled",
    "airbag",
)
_LIGHTS = ("low_beam", "high_beam", "left", "right", "hazard")
_STRAIGHT = 32767


@dataclass(frozen=True, slots=True)
class Crumb:
    """An earlier position, as offsets from the message's own."""

    latitude: float  # deg
    longitude: float  # deg
    height: float  # m
    age: float  # s


@dataclass(frozen=True, slots=True)
class Safety:
    events: tuple[str, ...]
    lights: tuple[str, ...]
    path_history: tuple[Crumb, ...]
    curvature: float | None  # 1/m of the path ahead, left positive
    confidence: float | None  # in that, from 0 to 1


def read_safety(part: bytes) -> Safety:
    safety = uper.decode(layout.SAFETY, part)
    history = tuple(
        Crumb(
            crumb["latOffset"] / 1e7,
            crumb["lonOffset"] / 1e7,
            crumb["elevationOffset"] / 10,
            crumb["timeOffset"] / 100,
        )
        for crumb in safety.get("pathHistory", {}).get("crumbData", ())
    )
    curvature = confidence = None
    if prediction := safety.get("pathPrediction"):
        radius, confidence = prediction["radiusOfCurve"], prediction["confidence"] / 200
        curvature = 0.0 if radius == _STRAIGHT else -10 / radius if radius else None
    events, lights = (
        names_set(safety.get("events", ""), _EVENTS),
        names_set(safety.get("lights", ""), _LIGHTS),
    )
    return Safety(events, lights, history, curvature, confidence)
