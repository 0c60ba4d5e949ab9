"""The three choices that name a model, which a model and its fit share."""

from dataclasses import dataclass

from tailbook.models.engine import Engine


@dataclass(frozen=True)
class Specification:
    """A conditional mean, a volatility recursion and an innovation law."""

    mean: str = "constant"
    volatility: str = "garch"
    innovations: str = "norm"

    def __post_init__(self) -> None:
        Engine(self.mean, self.volatility, self.innovations)

    def __str__(self) -> str:
        name = f"{self.volatility.upper()}-{self.innovations}"
        return f"AR(1)-{name}" if self.mean == "ar1" else name

    @property
    def _engine(self) -> Engine:
        return Engine(self.mean, self.volatility, self.innovations)
