"""A first run: roles are guessed from names, and all that is left is asked for at once."""

import pytest

from fairdie_conformance.subjects.circuit.design import Design
from fairdie_conformance.subjects.circuit.guessing import guess_roles
from fairdie_conformance.subjects.circuit.netlist import Netlist
from fairdie_conformance.subjects.circuit.roles import given_roles


def guessed(inputs, outputs):
    directions = dict.fromkeys(inputs.split(), "input") | dict.fromkeys(outputs.split(), "output")
    ports = {
        name: {"direction": direction, "bits": [number]}
        for number, (name, direction) in enumerate(directions.items(), 2)
    }
    netlist = Netlist("top", {"ports": ports, "cells": {}}, ignores_case=False)
    roles, doubts = guess_roles(netlist, given_roles(netlist, Design(("top.v",), ".")))
    found = [f"{role}={wire.name}" for role, wire in sorted(roles.wires.items())]
    held = [f"{wire.name}:{value}" for wire, value in roles.held.items()]
    return " ".join([each.problem for each in doubts] or [*found, *held])


@pytest.mark.parametrize(
    ("inputs", "outputs", "roles"),
    [
        ("clk rst din en", "dout valid", "in=din out=dout out-valid=valid reset=rst en:1"),
        (
            "i_clk i_rst_n i_bit i_stb",
            "o_bit o_stb",
            "in=i_bit in-valid=i_stb out=o_bit out-valid=o_stb reset-low=i_rst_n",
        ),
        (
            "aclk aresetn s_tdata s_tvalid m_tready",
            "s_tready m_tdata m_tvalid",
            "in=s_tdata in-ready=s_tready in-valid=s_tvalid out=m_tdata out-ready=m_tready "
            "out-valid=m_tvalid reset-low=aresetn",
        ),
        (
            "Clock nReset rawIn rawValid",
            "fairOut done",
            "in=rawIn in-valid=rawValid out=fairOut out-valid=done reset-low=nReset",
        ),
        (
            "clk reset_in sample sample_en",
            "q q_en busy",
            "in=sample in-valid=sample_en out=q out-valid=q_en reset=reset_in",
        ),
        (
            "clk data_i valid_i ready_i en_n test_en",
            "data_o valid_o ready_o",
            "in=data_i in-ready=ready_o in-valid=valid_i out=data_o out-ready=ready_i "
            "out-valid=valid_o en_n:0",
        ),
        (
            "clk noise entropy_ack enable",
            "raw_bit entropy_data entropy_valid",
            "in=noise out=entropy_data out-ready=entropy_ack out-valid=entropy_valid enable:1",
        ),
        ("clk raw rd_en", "dout ready", "in=raw out=dout out-ready=rd_en out-valid=ready"),
        ("clk raw raw_ready", "dout valid", "in=raw out=dout out-valid=valid"),
        (
            "clk d valid raw_en lfsr_en",
            "q q_valid",
            "in=d in-valid=valid out=q out-valid=q_valid",
        ),
        (
            "clk noise",
            "entropy entropy_valid entropy_ready",
            "in=noise out=entropy out-valid=entropy_valid",
        ),
        ("clk seed", "q", "in=seed out=q"),
        ("clk first_stage", "whitened", "in=first_stage out=whitened"),
    ],
)
def test_roles_are_guessed_from_usual_names(inputs, outputs, roles):
    assert guessed(inputs, outputs) == roles


@pytest.mark.parametrize(
    ("inputs", "outputs", "question"),
    [
        ("clk data_a data_b", "q", "in could be data_a or data_b; name it with --signal in="),
        ("clk rst soft_rst d", "q", "reset could be rst or soft_rst"),
        ("clk d", "bit_out byte_out valid", "out could be bit_out or byte_out"),
        ("clk d d_valid", "q", "no port is clearly out-valid"),
        ("clk enable", "q valid", "no port of top is left to be `in`"),
    ],
)
def test_a_doubtful_role_is_asked_for(inputs, outputs, question):
    assert question in guessed(inputs, outputs)
