"""Defaults, and the environment variables that change them."""

import math
import os
import re
import secrets
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field
from importlib.util import find_spec
from ipaddress import IPv4Network, IPv6Network, ip_network
from pathlib import Path
from urllib.parse import urlsplit

MAX_UPLOAD_BYTES = 20 * 2**20
MAX_DOCUMENTS_BYTES = 60 * 2**20  # of one registration, sent at once
MAX_UNPACKED_BYTES = 50 * 2**20
MAX_UPLOAD_FILES = 100
MIN_PASSWORD_LENGTH = 10
LINK_DAYS = 14
LANGUAGES = {"id": "Bahasa Indonesia", "en": "English"}
DEFAULT_TIME_ZONE = "Asia/Jakarta"
TIME_ZONES = {"Asia/Jakarta": "WIB", "Asia/Makassar": "WITA", "Asia/Jayapura": "WIT"}
_SMTP_PORTS = {"starttls": 587, "tls": 465, "none": 25}


@dataclass(frozen=True)
class MailServer:
    host: str
    port: int
    sender: str
    security: str = "starttls"
    user: str = ""
    password: str = field(default="", repr=False)

    @classmethod
    def from_environment(cls) -> "MailServer | None":
        def read(name: str) -> str:
            return os.environ.get(f"SIDANG_SMTP_{name}", "")

        if not read("HOST"):
            return None
        security = _choice("SIDANG_SMTP_SECURITY", _SMTP_PORTS) or cls.security
        if "@" not in read("FROM"):
            raise ValueError("SIDANG_SMTP_HOST needs SIDANG_SMTP_FROM, the address that mail comes from")
        port = _whole_number("SIDANG_SMTP_PORT", most=65535) or _SMTP_PORTS[security]
        return cls(read("HOST"), port, read("FROM"), security, read("USER"), read("PASSWORD"))


@dataclass(frozen=True)
class CampusProvider:
    """Of sign-in by OpenID Connect."""

    issuer: str
    client_id: str
    client_secret: str = field(repr=False)
    claim: str = "email"  # finds a person's account, the first time

    @classmethod
    def from_environment(cls) -> "CampusProvider | None":
        if not (issuer := os.environ.get("SIDANG_OIDC_ISSUER")):
            return None
        for name in ("SIDANG_OIDC_CLIENT_ID", "SIDANG_OIDC_CLIENT_SECRET", "SIDANG_BASE_URL"):
            if not os.environ.get(name):
                raise ValueError(f"SIDANG_OIDC_ISSUER needs {name}")
        if not issuer.startswith("https://") and urlsplit(issuer).hostname not in ("localhost", "127.0.0.1"):
            raise ValueError("SIDANG_OIDC_ISSUER must start with https://")
        if not (find_spec("authlib") and find_spec("requests")):
            raise ValueError("SIDANG_OIDC_ISSUER needs the extra oidc: pip install '.[oidc]'")
        client = os.environ["SIDANG_OIDC_CLIENT_ID"], os.environ["SIDANG_OIDC_CLIENT_SECRET"]
        return cls(issuer, *client, os.environ.get("SIDANG_OIDC_CLAIM") or cls.claim)


@dataclass(frozen=True)
class Settings:
    data: Path = Path("sidang-data")
    database_url: str = field(default="", repr=False)  # blank: SQLite, in the data folder
    base_url: str = ""  # the address that users type; blank: the one that the request came to
    language: str = "id"
    time_limit: float | None = None  # seconds that Generate searches; none: until it stops gaining
    searches: int = max(2, (os.cpu_count() or 1) // 2)  # how many run at once; each takes two cores
    mail: MailServer | None = None
    campus: CampusProvider | None = None
    trusted_proxies: tuple[IPv4Network | IPv6Network, ...] = ()  # whose X-Forwarded headers are believed

    @property
    def can_mail(self) -> bool:
        """A link in a letter needs `base_url`, since a request's Host header can be forged."""
        return bool(self.mail and self.base_url)

    @classmethod
    def from_environment(cls, data: Path | None = None) -> "Settings":
        """A blank variable counts as unset. A wrong one raises a `ValueError` that names it."""
        return cls(
            data=(data or Path(os.environ.get("SIDANG_DATA") or cls.data)).resolve(),
            database_url=os.environ.get("DATABASE_URL", cls.database_url),
            base_url=_base_url(),
            language=_choice("SIDANG_LANGUAGE", LANGUAGES) or cls.language,
            time_limit=_seconds("SIDANG_TIME_LIMIT"),
            searches=_whole_number("SIDANG_SEARCHES", most=1000) or cls.searches,
            mail=MailServer.from_environment(),
            campus=CampusProvider.from_environment(),
            trusted_proxies=_trusted_proxies(),
        )

    def as_environment(self) -> dict[str, str]:
        """What gives a child process these same settings. It inherits those for mail."""
        return {
            "SIDANG_DATA": str(self.data),
            "DATABASE_URL": self.database_url,
            "SIDANG_BASE_URL": self.base_url,
            "SIDANG_LANGUAGE": self.language,
            "SIDANG_TIME_LIMIT": str(self.time_limit or ""),
            "SIDANG_SEARCHES": str(self.searches),
        }

    def secret_key(self) -> str:
        """Made on first use, and readable by its owner alone."""
        path = self.data / "secret-key"
        path.touch(mode=0o600)
        if not path.read_text():
            path.write_text(secrets.token_hex(32))
        return path.read_text()


def _choice(variable: str, choices: Collection[str]) -> str:
    chosen = os.environ.get(variable, "").strip().lower()
    if chosen and chosen not in choices:
        raise ValueError(f"{variable} must be one of: {', '.join(choices)}")
    return chosen


def _whole_number(variable: str, most: int) -> int | None:
    if not (text := os.environ.get(variable, "").strip()):
        return None
    if not (text.isdecimal() and 1 <= int(text) <= most):
        raise ValueError(f"{variable} must be a whole number from 1 to {most}")
    return int(text)


def _seconds(variable: str) -> float | None:
    """None for 0 too, which asks for no limit."""
    with suppress(ValueError):
        if 0 <= (seconds := float(os.environ.get(variable, "").strip() or 0)) < math.inf:
            return seconds or None
    raise ValueError(f"{variable} must be a number of seconds, such as 60")


def _base_url() -> str:
    url = os.environ.get("SIDANG_BASE_URL", "").strip().rstrip("/")
    if url and not re.fullmatch(r"https?://[\w.:\[\]-]+(/[\w.~-]+)*", url, re.ASCII):
        raise ValueError("SIDANG_BASE_URL must look like https://HOST or https://HOST/PATH")
    return url


def _trusted_proxies() -> tuple[IPv4Network | IPv6Network, ...]:
    try:
        return tuple(map(ip_network, os.environ.get("SIDANG_TRUSTED_PROXIES", "").replace(",", " ").split()))
    except ValueError as error:
        raise ValueError(f"SIDANG_TRUSTED_PROXIES takes addresses and networks: {error}") from None


def shipped_folder(name: str) -> Path:
    """Inside the package once installed, beside it in a checkout."""
    package = Path(__file__).parent
    return package / name if (package / name).is_dir() else package.parent / name
