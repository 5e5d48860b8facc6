"""What a new rule needs beyond its class."""

import re
from pathlib import Path

import pytest

from portal.engine.rules.catalogue import RULES

REFERENCE = Path(__file__).parents[3] / "docs" / "reference" / "rules.md"


def test_the_reference_lists_every_rule_with_its_recommended_weights():
    rows = re.findall(r"^\| `(\w+)`( †)? \|[^|]+\|([^|]+)\|([^|]+)\|$", REFERENCE.read_text("utf-8"), re.M)
    listed = {name: (not dagger, *(cell.strip() or "off" for cell in cells)) for name, dagger, *cells in rows}
    expected = {name: (rule.may_be_hard, *map(str, rule.recommended)) for name, rule in RULES.items()}
    assert listed == expected | {"seniority": (False, "off", "above all")}


@pytest.mark.parametrize("name", RULES)
def test_every_rule_has_a_tiny_case(name):
    assert f"\ndef test_{name}(" in Path(__file__).with_name("test_optima.py").read_text("utf-8")
