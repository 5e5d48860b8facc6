"""Which passwords are good enough, and asking for one again before a grave step."""

import re

from werkzeug.security import check_password_hash

from portal.engine.message import say
from portal.models.accounts import User
from portal.services.errors import RefusedError
from portal.services.faculty import current_faculty
from portal.services.throttle import Limit, refuse_if_spent, spend
from portal.settings import MIN_PASSWORD_LENGTH

_LOCAL_WORDS = (
    *("sidang", "skripsi", "mahasiswa", "dosen", "kampus", "fakultas", "universitas"),
    *("katasandi", "sandi", "rahasia", "bismillah", "indonesia"),
)
_LEAST_GUESSES = 10**6
_LONGEST_JUDGED = 40  # judging slows down steeply with length


def refuse_weak(password: str, *own_names: str) -> None:
    from zxcvbn import zxcvbn  # its word lists are large, and most processes never need them

    if len(password) < MIN_PASSWORD_LENGTH:
        message = say("A password needs at least {count} characters.", count=MIN_PASSWORD_LENGTH)
        raise RefusedError(message, field="password")
    names = (*own_names, current_faculty().name)
    words = [*own_names, *re.findall(r"\w{3,}", " ".join(names)), *_LOCAL_WORDS]
    if zxcvbn(password[:_LONGEST_JUDGED], words)["guesses"] < _LEAST_GUESSES:
        message = say("This password is too easy to guess. Try three or four unrelated words.")
        raise RefusedError(message, field="password")


def confirm_password(user: User, current: str) -> None:
    """Whoever finds a browser signed in must not get to guess at leisure."""
    limit = Limit(("current password", user.id), most=10, minutes=15)
    refuse_if_spent(limit)
    if not check_password_hash(user.password_hash or "", current):
        spend(limit)
        raise RefusedError(say("That is not your current password."), field="current")
