"""What the stages say to each other. The same-named files of headway_msgs give each field's unit."""

from headway.messages.control import (
    ActuatorStatus,
    Alert,
    GateState,
    GuardLevel,
    Mode,
    Partner,
    Plan,
    SpeedCommand,
    Target,
)
from headway.messages.sensing import (
    EXTENDED,
    Button,
    CanFrame,
    Chassis,
    Detection,
    Detections,
    FixQuality,
    Gear,
    GnssFix,
)
from headway.messages.world import Neighbour, Neighbours, Polyline, Pose, Scene, Track

__all__ = [
    "EXTENDED",
    "ActuatorStatus",
    "Alert",
    "Button",
    "CanFrame",
    "Chassis",
    "Detection",
    "Detections",
    "FixQuality",
    "GateState",
    "Gear",
    "GnssFix",
    "GuardLevel",
    "Mode",
    "Neighbour",
    "Neighbours",
    "Partner",
    "Plan",
    "Polyline",
    "Pose",
    "Scene",
    "SpeedCommand",
    "Target",
    "Track",
]
