"""When what we see is too doubtful for the throttle."""

from headway.messages import Scene

BLIND_FOR_GOOD = 1.0  # s of a camera's fail-safe flag that end in a handover; real logs have one-image blips
_CLOSE = 10.0  # m within which a lead explains the camera's warning of a close car


def doubt(scene: Scene) -> str:
    """Why the road ahead may not be as empty as it looks, in words for the driver; empty if it is."""
    if scene.lead_lost:
        return "the lead is lost; press resume or the accelerator if the road is clear"
    if scene.blind_for is not None:
        return "the camera cannot see"
    if scene.close_car and not (scene.lead and scene.lead.gap < _CLOSE):
        return "the camera warns of a car too close to measure"
    return ""
