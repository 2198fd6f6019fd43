"""The exit codes other than 0. Those for signals follow the shells' rule of 128 + the signal's number."""

BAD_INPUT = 2
INTERRUPTED = 130
BROKEN_PIPE = 141
