"""The speed and memory targets, each a ratio within one run. Run with `tox -e benchmarks`.

Each module here with a `rows` function is measured, or those that the arguments name.
"""

import sys
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory


def main():
    missed = 0
    with TemporaryDirectory() as folder:
        for module in sys.argv[1:] or sorted(
            path.stem for path in Path(__file__).parent.glob("*.py")
        ):
            rows = getattr(import_module(f"tests.benchmarks.{module}"), "rows", None)
            for name, value, side, target in rows(Path(folder)) if rows else ():
                met = value >= target if side == ">=" else value <= target
                missed += not met
                print(
                    f"{name:<72}{value:>9,.2f}  {side} {target:<5} {'met' if met else 'MISSED'}",
                    flush=True,
                )
    return missed > 0


if __name__ == "__main__":
    sys.exit(main())
