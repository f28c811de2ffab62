"""The settings under which every plot is drawn."""

from contextlib import AbstractContextManager

from matplotlib import style


def own_style() -> AbstractContextManager[None]:
    """Set aside a user's matplotlibrc, which could change a report, or break it by needing TeX."""
    return style.context(["default", {"svg.hashsalt": "fairdie"}])
