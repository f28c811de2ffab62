"""A simulated noise source to practise an audit on: each bit repeats the last 7 times in 10.

python3 sticky_source.py > capture.bin
"""

import sys
from random import Random

random, bit, samples = Random(1), 0, bytearray()
for _ in range(100_000):
    bit ^= random.random() >= 0.7
    samples.append(bit)
sys.stdout.buffer.write(samples)
