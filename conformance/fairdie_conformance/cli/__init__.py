"""The `fairdie` command. Each subcommand only parses, calls and renders.

Subcommands import the libraries that they need inside their bodies, which keeps `--help` and
`fairdie answer`, started once per batch, quick.
"""

import gc
import os
import signal
import sys
import traceback
from importlib import import_module
from typing import Any

import click

from fairdie_conformance.support.errors import InputError, UndecidedError
from fairdie_conformance.support.text import printable

_MODULES = {
    "check": "check",
    "answer": "answer",
    "init": "init",
    "demo": "demo",
    "extract": "extract",
    "audit": "audit",
    "challenge": "challenge",
    "grade": "grade",
    "vectors": "vectors",
    "prove": "prove",
    "yield": "yields",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            return None
        command: click.Command = import_module(f"{__name__}.{_MODULES[cmd_name]}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        sys.set_int_max_str_digits(0)
        # Units run side by side and use no BLAS, whose threads are slow to start in each process.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        # Collecting garbage every 700 new objects would slow the loading of the libraries.
        gc.set_threshold(100_000)
        # Treated like Ctrl-C, these unwind through the code that stops child processes.
        for stop in (signal.SIGTERM, signal.SIGHUP):
            if signal.getsignal(stop) == signal.SIG_DFL:
                signal.signal(stop, signal.default_int_handler)
        try:
            return super().invoke(ctx)
        except InputError as error:
            message, code = f"error: {error}", 2
        except UndecidedError as error:
            message, code = f"undecided: {error}", 3
        except KeyboardInterrupt:
            message, code = "undecided: interrupted", 3
        except MemoryError:
            message, code = "undecided: out of memory", 3
        except BrokenPipeError:
            # The reader has gone, as `head` does. Point stdout away, or exiting would flush it.
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
            sys.exit(3)
        except (click.ClickException, click.exceptions.Exit):
            raise
        except OSError as error:
            message, code = f"error: {error}", 2
        except Exception:
            # Python's own exit code would be 1, which reads as a refutation.
            traceback.print_exc()
            message, code = "undecided: this is a bug in fairdie", 3
        click.echo(printable(f"fairdie: {message}"), err=True)
        sys.exit(code)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="fairdie")
def main() -> None:
    """Prove that a randomness extractor is exactly uniform, or get a counterexample.

    Exit codes: 0 the claim holds, 1 refuted, 2 bad flags or files, 3 undecided.
    """
