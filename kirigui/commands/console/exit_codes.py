"""What the process ends with, where that is not 0. The last two follow the shells' 128 + signal."""

BAD_INPUT = 2
INTERRUPTED = 130
BROKEN_PIPE = 141
