"""The sizes past which input is refused. Each is set above real use."""

ALPHABET = 65_536  # A symbol is kept in 16 bits.
ORDER = 32
TRANSITION_BITS = 62  # A state and one more symbol must fit a machine integer.
BLOCK_LENGTH = 2**20
CHECKED_LENGTH = 2**17  # Lower, because choosing a member by its rank takes quadratic time.
INTEGER_BITS = 8192
BETA_TERMS = 1000  # They are exponents where orders are compared exactly.
ENUMERATED_INPUTS = 2**32  # A tally keeps a member's number in 32 bits.
SAMPLES = 2**24
SAMPLED_SYMBOLS = 2**32
FRESH_CASES = 2**16
