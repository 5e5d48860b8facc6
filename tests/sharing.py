"""What takes long to make is made once for all the processes of a run, and never kept for another run."""

import os
import sqlite3
from contextlib import closing

PATIENCE = 1800  # seconds


def made_once(tmp_path_factory, name, make):
    """A folder that `make` has filled. If it fails, the next process to ask tries again."""
    own = tmp_path_factory.getbasetemp()
    folder = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / name
    with closing(sqlite3.connect(folder.with_suffix(".lock"), timeout=PATIENCE)) as lock:
        lock.execute("BEGIN EXCLUSIVE")  # a file lock that every system has
        if not folder.exists():
            make(unfinished := tmp_path_factory.mktemp(name))
            unfinished.rename(folder)
    return folder
