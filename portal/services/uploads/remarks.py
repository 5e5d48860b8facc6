"""What several steps of an import may have to say."""

from portal.engine.message import Message, Value, say

CHOOSE_YOURS = say("Choose a programme that you coordinate.")


def not_yours(code: Value) -> Message:
    return say("{code} is not only in a programme that you coordinate.", code=code)


def record_stays(code: str, new: Value, old: Value) -> Message:
    return say(
        "{code} has “{new}” here, but the faculty's records keep “{old}”.", code=code, new=new, old=old
    )
