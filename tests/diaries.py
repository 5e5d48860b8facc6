"""What a user's diary holds."""

from portal.messages import Message
from portal.services.bookings.agenda import duties_of
from portal.services.common.notices import notices_of


def held_duties(user):
    """Without the meetings that are cancelled, moved away or on a holiday."""
    return [duty for duty in duties_of(user.lecturer_id, user.student_id) if not duty.is_off]


def told(user):
    return [str(Message.from_json(notice.message)) for notice in notices_of(user).items]
