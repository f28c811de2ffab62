"""Machine checks of the numbered statements in the paper of Seroussi and Weinberger.

`subjects` lists everything under check. `statements` holds one function per statement, and those
judge the subjects with `tools`, which work from the definitions and share no code with them.
"""
