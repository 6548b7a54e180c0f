from headway.control import Law, Situation


class Gentle(Law):
    """Matches the lead's speed, and mends the gap slowly."""

    def command(self, situation: Situation) -> float:
        return situation.target.speed + 0.3 * situation.spacing_error
