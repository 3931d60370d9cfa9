"""Occupancy Advisor. The names in `__all__` are the supported Python interface; the rest is internal."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from advisor.errors import InputError
    from advisor.model.department import Department
    from advisor.model.outcome import Point
    from advisor.model.plan import Plan, plan, plan_many
    from advisor.model.profile import Profile
    from advisor.model.simulation import Simulation, simulate

__version__ = "0.2.0"
__all__ = ["Department", "InputError", "Plan", "Point", "Profile", "Simulation", "plan", "plan_many", "simulate"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that commands which need no numpy do not pay for it.
    if name in __all__:
        import_module("advisor.released.python_names")
        for home in ("errors", "model.department", "model.profile", "model.plan", "model.simulation"):
            module = import_module(f"advisor.{home}")
            if hasattr(module, name):
                return getattr(module, name)
    raise AttributeError(f"module 'advisor' has no attribute {name!r}")
