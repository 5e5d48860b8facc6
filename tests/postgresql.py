"""A throw-away PostgreSQL server, reached only through a socket in a folder of its own."""

import itertools
import os
import shutil
import subprocess
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import psycopg


def programs():
    """The folder of `initdb`, which Debian keeps off the PATH; or none."""
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda each: float(each.parts[-3]))
    found = shutil.which("initdb") or (debian and debian[-1])
    return Path(found).resolve().parent if found else None


class Cluster:
    def __init__(self, folder):
        self._folder, self._numbers = folder, itertools.count(1)

    def new_database(self, options=""):
        """The `DATABASE_URL` of an empty database. Its owner is no superuser, as on a real server."""
        name = f"sidang_{next(self._numbers)}"
        with self.as_superuser() as connection:
            connection.execute(f"CREATE DATABASE {name} OWNER sidang {options}")
        return f"postgresql://sidang@/{name}?host={self._folder}"

    def as_superuser(self, url=""):
        return psycopg.connect(url, host=str(self._folder), user="postgres", autocommit=True)


@contextmanager
def running_cluster(durable=False):
    """It sorts text by a language's rules, as most servers do and SQLite does not."""
    with TemporaryDirectory(prefix="sidang-pg-") as folder:
        owner = "postgres" if os.geteuid() == 0 else None  # it refuses to run as root
        if owner:
            shutil.chown(folder, owner)

        def run(program, *arguments):
            command = [programs() / program, "--pgdata", f"{folder}/data", *arguments]
            subprocess.run(command, user=owner, cwd=folder, check=True, stdout=subprocess.DEVNULL)

        locale = ("--encoding=UTF8", "--locale=C", "--locale-provider=icu", "--icu-locale=en-US")
        run("initdb", "--username=postgres", "--auth=trust", "--no-sync", *locale)
        options = f"-c listen_addresses= -k {folder}"
        if not durable:
            options += " -c fsync=off -c synchronous_commit=off -c full_page_writes=off"
            options += " -c autovacuum=off"  # or the clock would decide where a new row lies, and each plan
        run("pg_ctl", "start", "--wait", "--log", f"{folder}/log", "--options", options)
        try:
            cluster = Cluster(folder)
            with cluster.as_superuser() as connection:
                connection.execute("CREATE ROLE sidang LOGIN")
            yield cluster
        finally:
            run("pg_ctl", "stop", "--mode=immediate")


def rewinder(connection):
    """A function that puts the rows back as they are now, many times faster than copying a template."""
    tables = [
        name for (name,) in connection.execute("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")
    ]
    connection.execute("SET session_replication_role = replica")  # no foreign keys, so any order will do
    connection.execute("SET lock_timeout = '60s'")
    steps = [f'DELETE FROM "{table}"' for table in tables]
    for table in tables:
        if connection.execute(f'SELECT FROM "{table}"').rowcount:
            connection.execute(f'CREATE TEMPORARY TABLE "first_{table}" AS TABLE "{table}"')
            steps.append(f'INSERT INTO "{table}" TABLE "first_{table}"')
    counters = "SELECT sequencename, last_value FROM pg_sequences WHERE schemaname = 'public'"
    for name, last in connection.execute(counters).fetchall():
        steps.append(f"SELECT setval('{name}', {last or 1}, {last is not None})")
    return lambda: connection.execute("; ".join(steps))
