"""The CAMP forward collision warning (Kiefer and others, for NHTSA, 1999)."""

from headway.actuation.stopping import Approach

DELAY = 1.4  # s: an alerted driver's reaction, and the brakes'


def warning_range(approach: Approach, acceleration: float) -> float:
    """The gap at which a driver who is warned now must brake as hard as people are willing to."""
    later = approach.after(DELAY, acceleration)
    moving = later.lead_speed > 0
    lead_braking, closing = later.lead_braking * moving, later.speed - later.lead_speed
    braking = 1.618 + 0.685 * lead_braking - 0.783 * moving + 0.086 * closing
    if later.speed == 0 or (closing <= 0 and (lead_braking == 0 or braking <= 0)):
        onset = 0.0
    elif braking > lead_braking and closing * lead_braking <= later.lead_speed * (braking - lead_braking):
        onset = max(closing, 0.0) ** 2 / (2 * (braking - lead_braking))
    else:
        onset = later.speed**2 / (2 * braking) - later.lead_speed**2 / (2 * lead_braking)
    return approach.gap - later.gap + max(onset, 0.0)
