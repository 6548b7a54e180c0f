"""Device captures as records for `headway decode`: plain values, in SI units and degrees."""

from collections import Counter
from typing import Any

Record = dict[str, Any]

Tally = Counter[str]
"""How much of a capture was not whole, by cause: `{"cut-off packets": 1}`."""
