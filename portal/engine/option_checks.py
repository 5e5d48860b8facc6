"""The time limits and seeds that a search takes. Both checks raise `ValueError`."""

_LARGEST_SEED = 2**31 - 1
_LONGEST_LIMIT = 7 * 24 * 3600


def check_time_limit(seconds: float) -> None:
    if not 0 < seconds <= _LONGEST_LIMIT:
        raise ValueError("A time limit is a number of seconds above 0 and at most a week.")


def check_seed(seed: int) -> None:
    if not isinstance(seed, int) or not 0 <= seed <= _LARGEST_SEED:
        raise ValueError(f"A seed is a whole number from 0 to {_LARGEST_SEED}.")
