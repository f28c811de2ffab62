"""The `fairdie` command, which `python -m fairdie_conformance` is too."""

from fairdie_conformance.cli import main


def run() -> None:
    main(prog_name="fairdie")


if __name__ == "__main__":
    run()
