"""The files that `fairdie init` writes."""

import json
from dataclasses import dataclass
from pathlib import Path
from string import Template


@dataclass(frozen=True)
class Starter:
    adapter: str
    command: tuple[str, ...]
    build: str = ""

    def files(self) -> dict[str, str]:
        """Return the name and text of each file."""
        config, adapter = (
            Path(__file__).with_name(f"{name}.in").read_text()
            for name in ("fairdie.toml", self.adapter)
        )
        note = f"  # Build it first: {self.build}" if self.build else ""
        command = json.dumps(self.command) + note
        return {"fairdie.toml": Template(config).substitute(command=command), self.adapter: adapter}


STARTERS = {
    "python": Starter("fairdie_adapter.py", ("python3", "fairdie_adapter.py")),
    "c": Starter(
        "fairdie_adapter.c", ("./fairdie_adapter",), "cc -O2 -o fairdie_adapter fairdie_adapter.c"
    ),
    "javascript": Starter("fairdie_adapter.mjs", ("node", "fairdie_adapter.mjs")),
}
