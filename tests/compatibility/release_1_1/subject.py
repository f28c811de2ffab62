"""The filter that the stored claims and reports are about: von Neumann's, or an XOR of all bits."""

import sys

for line in sys.stdin:
    bits = line.strip()
    step = 1 if "overlap" in sys.argv else 2
    ends = [at + 2 for at in range(0, len(bits) - 1, step) if bits[at] != bits[at + 1]]
    if "xor" in sys.argv:
        print(bits.count("1") % 2)
    elif "first" in sys.argv:
        print(f"{bits[ends[0] - 2]} {ends[0]}" if ends else "-")
    else:
        token = f" @held{bits[len(bits) // 2 * 2 :]}" if "token" in sys.argv else ""
        print("".join(bits[end - 2] for end in ends) + token)
