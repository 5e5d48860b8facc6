"""The shipped examples, as problems."""

from pathlib import Path

from portal.tables.case import read_case

EXAMPLES = Path(__file__).parents[2] / "examples"


def example(name):
    return read_case(EXAMPLES / name).problem
