"""What a user's diary holds."""

from portal.services.diary.agenda import duties_of


def held_duties(user):
    """Without the meetings that are cancelled, moved away or on a holiday."""
    return [duty for duty in duties_of(user.lecturer_id, user.student_id) if not duty.is_off]
