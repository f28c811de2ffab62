"""Testing whether a capture could come from a fixed Markov source of the claimed order.

Each test weighs evidence in bits. A rival is a code that also looks at something that such a source
ignores: an older sample, the position, an earlier stretch. For any source P and any code Q, the
ratio Q/P has mean at most 1, so Q is b bits shorter than P with probability at most 2^-b. The
best-fitting source is shorter than the true one, so the bound holds against it too: at every
length, and however sparse the counts.

Whatever is chosen after seeing the data is paid for: one choice among N costs log2(N) bits of the
evidence. A search may therefore be as clever, or as rough, as it likes.
"""
