"""Two ways to turn rolls of a die, written 0 to 5, into bits. Only one is fair on a fair die.

fairdie check --alphabet 6 --source fair -- python3 dice_bits.py faces
fairdie check --alphabet 6 --source fair -- python3 dice_bits.py number
"""

import sys


def by_faces(rolls: str) -> str:
    """Four faces give two bits each, and the other two give one."""
    return "".join(f"{face:02b}" if face < 4 else f"{face - 4}" for face in map(int, rolls))


def as_number(rolls: str) -> str:
    """Read the rolls as one number, and keep as many of its last bits as it always has."""
    bits = (6 ** len(rolls)).bit_length() - 1
    return f"{int(rolls, 6) % 2**bits:0{bits}b}"


if __name__ == "__main__":
    convert = {"faces": by_faces, "number": as_number}[sys.argv[1]]
    for line in sys.stdin:
        print(convert(line.strip()))
