"""The benchmarks are run seldom and reach into the portal, so a renamed function would go unnoticed."""

import pkgutil
from importlib import import_module

import pytest

import benchmarks

pytest.importorskip("pty", reason="the benchmarks need POSIX")


def test_every_benchmark_finds_what_it_imports():
    modules = [import_module(each.name) for each in pkgutil.walk_packages(benchmarks.__path__, "benchmarks.")]
    commands = {each.__name__.split(".")[1] for each in modules if hasattr(each, "main")}
    assert commands == {"board", "imports", "load", "pages", "papers", "repairs", "solving"}
