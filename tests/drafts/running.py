"""Runs a job's task in the test's own process, which spares starting one."""

from portal.jobs.tasks import TASKS
from portal.models.plans import PlanPart
from portal.services.drafts.jobs import answer_job
from portal.services.drafts.search import Search
from portal.services.plans.versions import find_draft
from portal.services.scheduling.generating import request_draft


def run(job):
    answer_job(job.id, TASKS[job.task](job, Search(time_limit=60)))
    return job.answer


def generated(user, plan, programme=None, **options):
    run(request_draft(user, PlanPart(plan, programme), **options))
    return find_draft(PlanPart(plan, programme))


def places(version):
    return sorted((each.activity.code, each.day, each.start // 60) for each in version.placements)
