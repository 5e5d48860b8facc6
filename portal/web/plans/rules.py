"""The rules of a semester or an exam round."""

from collections.abc import Iterator
from typing import Any

from flask import Blueprint, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext, lazy_gettext
from wtforms import BooleanField, HiddenField, RadioField, SelectChoice

from portal.models.plans import Plan, Semester
from portal.services.common.access import is_staff
from portal.services.plans.rules import (
    NO_PRESET,
    Level,
    RuleState,
    apply_preset,
    change_rules,
    find_preset,
    get_presets,
    list_rules,
)
from portal.services.plans.standing import load_plan
from portal.tables.settings import MAX_WEIGHT
from portal.tables.values import number
from portal.web.common.forms import Form, parsed_field
from portal.web.common.guard import acting_user, allow
from portal.web.common.language import in_words
from portal.web.common.lists import flashing_refusal
from portal.web.common.seen import fingerprint, unless_changed
from portal.web.plans.parts import render_in_frame

pages = Blueprint("rules", __name__, url_prefix="/schedules/<int:plan_id>/rules")


_LEVELS = {
    "must": lazy_gettext("Must"),
    "important": lazy_gettext("Important"),
    "nice": lazy_gettext("Nice to have"),
    "off": lazy_gettext("Off"),
}


class RulesForm(Form):
    overlap = BooleanField(lazy_gettext("A group's sections of one course may be at the same time"))


@pages.route("", methods=["GET", "POST"])
@allow(is_staff)
def edit(plan_id: int) -> ResponseReturnValue:
    plan = load_plan(acting_user(), plan_id)
    sections = list_rules(plan)
    rules = [rule for _, states in sections for rule in states]
    form = _form(plan, rules)
    if form.validate_on_submit():
        with form.showing_refusal():
            with form.saving():
                change_rules(acting_user(), plan, dict(_changes(form, rules)), form.data["overlap"])
            flash(gettext("Saved. The rules apply the next time you generate."))
            return redirect(url_for(".edit", plan_id=plan.id))
    presets: dict[str, Any] = {
        "presets": get_presets(plan),
        "current": find_preset(plan),
        "levels": _LEVELS,
        "seen": fingerprint(_read_rules(plan)),
    }
    return render_in_frame("plans/rules.html", plan, form=form, sections=sections, **presets), form.status


@pages.post("/preset")
@allow(is_staff)
def preset(plan_id: int) -> ResponseReturnValue:
    plan = load_plan(acting_user(), plan_id)
    wanted = request.form.get("preset", "")

    def is_in_use() -> bool:
        return find_preset(plan) == wanted or (plan.preset == wanted == NO_PRESET and not plan.rules)

    with flashing_refusal():
        with unless_changed(lambda: fingerprint(_read_rules(plan)), is_in_use):
            apply_preset(acting_user(), plan, wanted)
        flash(gettext("Saved. The rules apply the next time you generate."))
    return redirect(url_for(".edit", plan_id=plan_id))


def _form(plan: Plan, rules: list[RuleState]) -> Any:
    fields: dict[str, Any] = {}
    levels = [SelectChoice(*each) for each in _LEVELS.items()]
    for rule in rules:
        fields[f"level_{rule.name}"] = RadioField(in_words(rule.title), choices=levels)
        fields[f"weight_{rule.name}"] = parsed_field(in_words(rule.title), number(0, MAX_WEIGHT))
        fields[f"seen_{rule.name}"] = HiddenField()
    return type("Form", (RulesForm,), fields)(stored=lambda: _read_rules(plan))


def _changes(form: Any, rules: list[RuleState]) -> Iterator[tuple[str, Level | int]]:
    """Yields the rules changed from the page as shown, so exact weights and a colleague's changes stay."""
    for rule in rules:
        seen_level, _, seen_weight = (form.data[f"seen_{rule.name}"] or "").partition(" ")
        level, weight = form.data[f"level_{rule.name}"], form[f"weight_{rule.name}"].value
        if weight is not None and str(weight) != seen_weight:
            yield rule.name, weight
        elif level != seen_level:
            yield rule.name, level


def _read_rules(plan: Plan) -> dict[str, object]:
    data: dict[str, object] = {"overlap": isinstance(plan, Semester) and plan.sections_overlap}
    for rule in (rule for _, rules in list_rules(plan) for rule in rules):
        weight = "" if rule.weight is None else str(rule.weight)
        data |= {f"level_{rule.name}": rule.level, f"weight_{rule.name}": weight}
        data[f"seen_{rule.name}"] = f"{rule.level} {weight}"
    return data
