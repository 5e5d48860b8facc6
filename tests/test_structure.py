"""What import-linter cannot check of the source's order."""

import ast
import re
from pathlib import Path

import pytest

from portal.services.plan_kinds import PLAN_KINDS

ROOT = Path(__file__).parent.parent
SERVICES = ROOT / "portal" / "services"
PACKAGES = sorted(path.parent.name for path in SERVICES.glob("*/__init__.py"))


def parse(path):
    return ast.parse(path.read_text(encoding="utf-8"))


def names_imported_by(path):
    """Full dotted names, with those that are reached as an attribute of an imported module."""
    nodes = list(ast.walk(parse(path)))
    bound = {
        each.asname or each.name: f"{node.module}.{each.name}"
        if isinstance(node, ast.ImportFrom)
        else each.name
        for node in nodes
        if isinstance(node, ast.Import | ast.ImportFrom)
        for each in node.names
    }
    attributes = (
        each for each in nodes if isinstance(each, ast.Attribute) and isinstance(each.value, ast.Name)
    )
    return {*bound.values(), *(f"{bound[a.value.id]}.{a.attr}" for a in attributes if a.value.id in bound)}


def functions_called_from_outside():
    """Of the services, as `package.module.function`: those that a view, a job or a command uses."""
    callers = [ROOT / "wsgi.py", *(p for p in (ROOT / "portal").rglob("*.py") if SERVICES not in p.parents)]
    used = {name.removeprefix("portal.services.") for path in callers for name in names_imported_by(path)}
    return used & {
        ".".join((*path.relative_to(SERVICES).with_suffix("").parts, node.name))
        for path in SERVICES.rglob("*.py")
        for node in parse(path).body
        if isinstance(node, ast.FunctionDef)
    }


@pytest.mark.parametrize("package", [each for each in PACKAGES if each != "common"])
def test_a_package_lists_exactly_its_entry_points(package):
    listing = ast.get_docstring(parse(SERVICES / package / "__init__.py")).partition("Entry points:")[2]
    listed = {
        f"{package}.{module}.{name}"
        for module, names in re.findall(r"^ +([\w.]+): ([\w,\s]+?)$(?=\n +[\w.]+:|\Z)", listing, re.M)
        for name in re.findall(r"\w+", names)
    }
    assert listed == {each for each in functions_called_from_outside() if each.startswith(f"{package}.")}


@pytest.mark.parametrize("folder", ["portal/web", "tests"])
def test_views_and_tests_follow_the_tree_of_the_services(folder):
    layers = {"browser", "cli", "documents", "engine", "models", "on_postgresql", "tables", "walks"}
    assert sorted({path.parent.name for path in (ROOT / folder).glob("*/__init__.py")} - layers) == PACKAGES


def test_no_test_imports_another_test_module():
    imports = ((path, name) for path in (ROOT / "tests").rglob("*.py") for name in names_imported_by(path))
    assert [each for each in imports if re.match(r"tests\.(.*\.)?test_", each[1])] == []


def test_every_kind_of_plan_has_the_same_macros():
    templates = (ROOT / "portal/web/templates" / kind.package / "_kind.html" for kind in PLAN_KINDS)
    first, *others = (
        re.findall(r"{% macro (.*?) %}", each.read_text(encoding="utf-8")) for each in templates
    )
    assert first and others == [first] * len(others)
