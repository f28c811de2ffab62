"""The child process that runs Yosys, which ends its process on any error.

Standard input holds the commands as JSON. Each is a list of words, which Yosys does not split.
All that Yosys says goes to standard output, which is kept whole.
"""

import json
import os
import sys

if __name__ == "__main__":
    os.dup2(sys.stdout.fileno(), sys.stderr.fileno())
    from pyosys import libyosys

    design = libyosys.Design()
    for words in json.load(sys.stdin):
        libyosys.Pass.call(design, words)
