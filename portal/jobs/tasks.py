"""Everything that a job can be asked to do, by the name in its row."""

from collections.abc import Callable, Mapping
from typing import Any

from portal.models.jobs import FIXES, GENERATE, Job
from portal.services.drafts.search import Search
from portal.services.scheduling import fixes, moving_exams, why
from portal.services.scheduling.generating import generate_draft
from portal.services.teaching import questions, scenarios

# It reads `job.plan` and `job.arguments`, and returns the answer as JSON. A `RefusedError` is shown instead.
Task = Callable[[Job, Search], dict[str, Any] | None]

TASKS: Mapping[str, Task] = {
    GENERATE: generate_draft,
    FIXES: fixes.look_for_fixes,
    why.CAUSE_TASK: why.find_cause,
    moving_exams.MOVE_EXAMS_TASK: moving_exams.find_exam_moves,
    scenarios.SCENARIO_TASK: scenarios.solve_scenario,
    questions.FEWEST_ROOMS: questions.find_fewest_rooms,
    questions.WISH_COST: questions.price_wishes,
}
