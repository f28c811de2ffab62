"""The options that make a clocked design the subject."""

import click

from fairdie_conformance.cli.options import Keys, grouped, text_option


def _repeated(key: str, metavar: str, text: str) -> click.Option:
    return click.Option([f"--{key}"], metavar=metavar, multiple=True, help=f"{text} Repeatable.")


def _given(**values: object) -> Keys:
    return {key: None if value == () else value for key, value in values.items()}


circuit_options = grouped(
    "circuit_keys",
    _given,
    _repeated("rtl", "FILE", "Judge a design in Verilog, SystemVerilog or VHDL."),
    text_option("top", "NAME", "Its top module or entity. Default: guessed."),
    _repeated("parameter", "NAME=VALUE", "Set a parameter or generic of the top."),
    _repeated("include", "DIR", "Look there for the files of `include."),
    _repeated("define", "NAME[=VALUE]", "Define a macro; by default as 1."),
    _repeated(
        "signal",
        "ROLE=NAME",
        "The port or inner wire for a role: clock, reset, reset-low, in, in-valid, in-ready, "
        "out, out-valid or out-ready. Several wires for `in` are joined. Default: guessed.",
    ),
    _repeated("hold", "NAME=VALUE", "Keep another input constant."),
    _repeated("gap", "N", "Idle clocks between samples, or random. Default 0,1,2,random."),
    _repeated("reader", "HOW", "When out-ready is high: always, pulse or random. Default: each."),
    text_option("latency", "N", "Clocks to wait for output after the last sample. Default: found."),
    text_option("vcd", "FILE", "Write a refutation's witness as a waveform."),
)
