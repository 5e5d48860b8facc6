"""Imported by the process from which servers are forked, so that each of them starts at once."""

import portal.cli.serve

portal.cli.serve.prepare()
