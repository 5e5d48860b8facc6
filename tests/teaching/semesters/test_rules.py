import re

import pytest

from portal.engine.rules.catalogue import RULES
from portal.services.common.errors import RefusedError
from portal.services.plans.rules import PRESETS, change_rules, level_to_setting, setting_to_level
from tests import factories


def fields_of(client, plan):
    """What the browser would send if nothing were touched."""
    inputs = re.findall(r"<input [^>]*>", client.get(f"/schedules/{plan.id}/rules").text)
    sent = (each for each in inputs if not re.search("radio|checkbox", each) or "checked" in each)
    found = ([re.search(f' {part}="([^"]*)"', each)[1] for part in ("name", "value")] for each in sent)
    return {name: value for name, value in found if name != "csrf_token"}


def test_every_rule_has_levels_that_read_back_and_presets_name_only_rules():
    assert set(RULES) >= {name for preset in PRESETS.values() for name in preset.rules}
    for name in RULES:
        levels = ["must", "important", "nice", "off"]
        assert [setting_to_level(name, level_to_setting(name, level)) for level in levels] == levels


def test_only_what_is_changed_loses_its_uploaded_weight(office, client):
    plan = factories.semester(office, settings="setting,value\npreset,none\ndislike,7\nearly,2\ngroup_rest,9")
    fields = fields_of(client, plan)
    change_rules(office, plan, {"isolated": "nice"})  # a colleague, meanwhile
    changes = {"level_early": "important", "weight_group_rest": "11", "level_capacity": "off", "overlap": "y"}

    client.submit(f"/schedules/{plan.id}/rules", **fields | changes)

    assert plan.rules == {"dislike": 7, "early": 20, "group_rest": 11, "capacity": "off", "isolated": 5}
    assert (plan.preset, plan.sections_overlap) == ("none", True)


@pytest.mark.sqlite_only
def test_a_round_has_its_own_rules_and_seniority_returns_above_all(office, client):
    plan = factories.exam_round(office)
    for level, rules in (("nice", {"seniority": 20}), ("important", {})):
        fields = fields_of(client, plan)
        client.submit(f"/schedules/{plan.id}/rules", **fields | {"level_seniority": level})
        assert (plan.rules, "level_expertise" in fields, "level_capacity" in fields) == (rules, True, False)


def test_a_rule_is_on_the_page_and_can_be_set_from_its_class_alone(office, client, plan):
    address = f"/schedules/{plan.id}/rules"
    assert "Students come on few days" in client.get(address).text
    client.submit(address, **fields_of(client, plan) | {"level_group_days": "nice"})
    assert plan.rules["group_days"] == 10


def test_a_rule_that_only_weighs_cannot_be_a_must(office, client, plan):
    page = client.get(f"/schedules/{plan.id}/rules").text
    assert re.findall(r'name="level_(early|dislike)" value="must"', page) == ["dislike"]
    with pytest.raises(RefusedError):
        change_rules(office, plan, {"early": "must"})
