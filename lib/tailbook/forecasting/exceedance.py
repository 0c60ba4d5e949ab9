"""What counts as a loss beyond VaR."""

from typing import Any

# A VaR taken from a sample is one of its returns, to within rounding, and that return can come again.
_TIE = 1e-12


def is_exceeded(returns: Any, var: Any) -> Any:
    """Whether each loss is larger than its VaR. A loss that equals it is not, whatever its last digit."""
    return returns < -var - _TIE * abs(returns)
