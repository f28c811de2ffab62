"""A vendor's conditioner to practise an audit on: each block of bits gives one bit, their XOR.

fairdie audit capture.bin --order 1 --block 16 --min-entropy 0.98 -- python3 xor_block.py 16

The word after `@` is all that the conditioner remembers. With it, fairdie can work from the states
of a block that has too many inputs to ask.
"""

import sys


def answer(bits: str, block: int) -> str:
    """Return the output so far, and the state: the bits in the open block, and their parity."""
    parities = [str(bits[at : at + block].count("1") % 2) for at in range(0, len(bits) + 1, block)]
    return f"{''.join(parities[:-1]) or '-'} @{len(bits) % block},{parities[-1]}"


if __name__ == "__main__":
    size = int(sys.argv[1])
    for line in sys.stdin:
        print(answer(line.strip(), size))
