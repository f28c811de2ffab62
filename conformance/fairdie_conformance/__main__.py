"""Lets `python -m fairdie_conformance` stand in for the `fairdie` command."""

from fairdie_conformance.cli import main

if __name__ == "__main__":
    main(prog_name="fairdie")
