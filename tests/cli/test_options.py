"""The commands and their options are promised for good, so the reference has exactly these."""

import re
from pathlib import Path

from tests.tables.samples import EXAMPLES

REFERENCE = Path(__file__).parents[2] / "docs" / "reference" / "command-line.md"


def options_in(text):
    return set(re.findall(r"--[a-z-]+", text)) - {"--help"}


def test_the_reference_lists_each_command_with_its_options(sidang):
    commands = re.findall(r"^    ([a-z][a-z-]+)", sidang("--help").out, re.M)
    listed = re.findall(r"^\| `sidang ([a-z-]+)([^`]*)` \|", REFERENCE.read_text("utf-8"), re.M)
    usages = {name: sidang(name, "--help").out.partition("\n\n")[0] for name in commands}
    assert {name: options_in(rest) for name, rest in listed} == {
        name: options_in(usage) for name, usage in usages.items()
    }


def test_an_option_cannot_be_shortened(sidang):
    status, _, err = sidang("solve", EXAMPLES / "ipb", "--time", 5)
    assert (status, "unrecognized arguments: --time" in err) == (2, True)
