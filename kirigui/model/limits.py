"""The limits on input. They lie far above real use, and are checked before anything large is allocated."""

from kirigui.model.errors import InputError

MAX_SIDE = 1000
MAX_TILING_TILES = 50_000
MAX_TILE_CORNERS = 64
MAX_K = 100_000
MAX_RUNS = 1_000_000
MAX_TOTAL_RUNS = 10_000_000
MAX_SETTINGS = 5000
MAX_SWEEP_TILES = 5_000_000  # over all the sheets of a sweep
MAX_MOVING_TILES = 10_000
MAX_JAMMING_TILES = 40_000  # of a sweep, which mostly looks at sheets with few clusters
MAX_UNASKED_CLUSTERS = 1024  # with more, contact and opening are worked out only on request
MAX_SEED = 2**63 - 1
MAX_JOBS = 1024
MAX_TEXT_BYTES = 200 * 2**20
MAX_DRAWING_BYTES = 50 * 2**20
MAX_DRAWING_PARTS = 500_000  # elements or entities, each use of a block counted afresh
MAX_DRAWING_POINTS = 2_000_000
MAX_NESTING = 64  # of groups and blocks
MAX_IMAGE_PIXELS = 50_000_000
ANIMATION_WIDTHS = (200, 2000)  # pixels; a GIF's frames are all held in memory
MAX_RESULTS_BYTES = 2 * 2**30


def check_range(name: str, value: int, lowest: int, highest: int) -> int:
    """Return `value` as an int if it is an integer from `lowest` to `highest` inclusive.

    Otherwise raise an InputError that calls the value `name`.
    """
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise InputError(f"{name} must be a whole number, not {value!r}")
    if not lowest <= value <= highest:
        raise InputError(f"{name} must be from {lowest} to {highest:,}, not {value}")
    return int(value)
