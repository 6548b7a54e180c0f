"""What goes wrong in a scenario."""

from typing import Literal, Self

from pydantic import model_validator

from headway.bench.scenario.cars import MAX_DURATION, instant
from headway.parameters.schema import Section, number, setting

DeviceName = Literal["chassis", "camera", "lidar", "gnss", "radio", "pedals"]

SIGNALS: dict[str, tuple[str, ...]] = {
    "chassis": ("speed", "acceleration", "yaw_rate", "unusable"),
    "camera": ("range", "range_rate", "offset", "id"),
    "lidar": ("range", "offset", "id"),
    "gnss": ("along", "across", "height", "quality"),
    "radio": ("along", "across", "height", "heading", "speed", "acceleration", "id"),
    "pedals": (),
}


class Fault(Section):
    device: DeviceName = setting(..., "What fails; for `pedals`, the unit's status frames")
    kind: Literal["drop", "delay", "freeze", "corrupt", "flood", "bias", "force", "lie"] = setting(
        ..., "docs/scenarios.md explains each"
    )
    start: float = instant(-MAX_DURATION, "When it begins")
    end: float = instant(MAX_DURATION, "When it ends")
    car: str = setting("ego", "The Headway car that suffers it, or `everyone`")
    source: str | None = setting(None, "Only what is seen of, or sent by, this car or `roadside`")
    signal: str | None = setting(None, "For `bias` and `force`")
    value: float | None = setting(None, "The amount, in SI units", ge=-1e10, le=1e10)
    share: float = number(1.0, "", "Share of messages that are dropped or corrupted", 0, 1)

    @model_validator(mode="after")
    def _refuse_incomplete(self) -> Self:
        signals = SIGNALS[self.device]
        if self.kind in ("bias", "force") and self.signal not in signals:
            raise ValueError(
                f"{self.kind} on the {self.device} needs a signal: {', '.join(signals) or 'it has none'}"
            )
        if self.kind not in ("bias", "force") and self.signal:
            raise ValueError(f"{self.kind} acts on whole messages, so it takes no signal")
        if self.kind in ("flood", "lie") and self.device != "radio":
            raise ValueError(f"only the radio can {self.kind}")
        unavailable = self.kind == "force" and self.signal in ("acceleration", "range_rate")
        if self.value is None and not (unavailable or self.kind in ("drop", "freeze", "corrupt")):
            raise ValueError(f"{self.kind} needs a value")
        if self.kind in ("delay", "flood") and not 0 < (self.value or 0) <= 20_000:
            raise ValueError(f"the value of a {self.kind} must be above 0 and at most 20,000")
        on_readings = self.device in ("camera", "lidar") and self.kind in ("bias", "force")
        if self.source and not (on_readings or self.device == "radio"):
            raise ValueError("source is for the radio, and for bias and force on the camera or lidar")
        if self.end <= self.start:
            raise ValueError("end must come after start")
        return self

    def strikes(self, time: float, source: str | None = None) -> bool:
        return self.start <= time < self.end and self.source in (None, source)
