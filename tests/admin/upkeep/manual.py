"""The administrator's manual, and the files that it tells them to write."""

import re
from pathlib import Path

MANUAL = "".join(
    (Path(__file__).parents[3] / "docs/administrator" / name).read_text()
    for name in ("server.md", "backups.md")
)
FILES = dict(re.findall(r"`/etc/[\w/.]+/([\w.-]+)`[^\n`]*\n\n```\w+\n(.*?)```", MANUAL, re.S))
