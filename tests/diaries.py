"""What a user's diary holds."""

from portal.messages import Message
from portal.services.bookings.agenda import list_duties
from portal.services.common.notices import list_notices


def held_duties(user):
    """Without the meetings that are cancelled, moved away or on a holiday."""
    return [duty for duty in list_duties(user.lecturer_id, user.student_id) if not duty.is_off]


def told(user):
    return [str(Message.from_json(notice.message)) for notice in list_notices(user).items]
