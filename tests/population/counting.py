"""Lemmas 1 and 5 by brute force on a device, sharing nothing with the gate."""

import subprocess
from collections import Counter
from itertools import product


def answers(program, device, inputs):
    text = "".join(each + "\n" for each in inputs)
    done = subprocess.run(
        [program, *device.arguments], input=text, capture_output=True, text=True, check=True
    )
    return done.stdout.splitlines()


def class_key(device, bits):
    if not device.claim["order"]:
        return bits.count("1")
    # With the length, these fix all four counts of transitions.
    return bits.count("1"), ("0" + bits).count("01"), bits[-1]


def is_even(program, device, length):
    """Tell whether, in each class of a length, each output of a size occurs equally often."""
    inputs = ["".join(each) for each in product("01", repeat=length)]
    seen = Counter()
    for bits, line in zip(inputs, answers(program, device, inputs), strict=True):
        if device.kind == "fvr":
            seen[class_key(device, bits), 2 ** len(line), line] += 1
        elif line != "-":
            span = device.size if device.core == "g2" else 2**device.word
            seen[class_key(device, bits), span, line.split()[0]] += 1
    totals = Counter()
    for (key, span, _), times in seen.items():
        totals[key, span] += times
    return all(times * span == totals[key, span] for (key, span, _), times in seen.items())
