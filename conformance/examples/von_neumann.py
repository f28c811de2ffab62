"""Von Neumann's extractor as a fairdie filter: a line of bits in, a line of bits out.

fairdie check -- python3 von_neumann.py
"""

import sys


def extract(bits: str) -> str:
    """Take the bits in pairs, and keep the first of each pair that differs."""
    pairs = zip(bits[::2], bits[1::2], strict=False)
    return "".join(first for first, second in pairs if first != second)


if __name__ == "__main__":
    for line in sys.stdin:
        print(extract(line.strip()))
