"""The three choices that name a model, which a model and its fit share."""

from dataclasses import dataclass, field

from tailbook.models.engine import Engine
from tailbook.support.errors import InputError


@dataclass(frozen=True)
class Specification:
    """A conditional mean, a volatility recursion and an innovation law."""

    mean: str = "constant"
    volatility: str = "garch"
    innovations: str = "norm"
    negative_gamma: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        Engine(self.mean, self.volatility, self.innovations)
        if self.negative_gamma and self.volatility != "egarch":
            raise InputError(f"negative_gamma lifts a bound that only 'egarch' has; got {self.volatility!r}.")

    def __str__(self) -> str:
        name = f"{self.volatility.upper()}-{self.innovations}"
        if self.negative_gamma:
            name += " with gamma of either sign"
        return f"AR(1)-{name}" if self.mean == "ar1" else name

    @property
    def _engine(self) -> Engine:
        return Engine(self.mean, self.volatility, self.innovations, negative_gamma=self.negative_gamma)
