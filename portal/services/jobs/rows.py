"""The life of a job's row, whatever its task and whichever process runs it."""

from dataclasses import asdict
from datetime import timedelta
from typing import Any, Literal

from sqlalchemy import delete, select

from portal.engine.message import Message
from portal.engine.schedule import Progress
from portal.models.base import utc_now
from portal.models.database import db
from portal.models.faculty import Programme
from portal.models.jobs import GENERATE, Job
from portal.services.transaction import transaction

SILENCE_LIMIT = timedelta(seconds=45)


def topic_of(programme: Programme | None) -> str:
    return str(programme.id) if programme else ""


def programme_of(job: Job) -> Programme | None:
    """The part of its plan that it is about; none for the whole."""
    programme_id = job.arguments.get("programme")
    return db.session.get_one(Programme, programme_id) if programme_id else None


def avoids_exams(job: Job) -> bool:
    """Whether a Generate keeps clear of published exams, as it does unless told otherwise."""
    return bool(job.arguments.get("exams", True))


def is_silent(job: Job) -> bool:
    return job.active and utc_now() - job.heartbeat > SILENCE_LIMIT


def take_turn(job_id: int, most_at_once: int) -> Literal["go", "wait", "ended"]:
    """First come, first served, but Generate goes before questions. Waiting counts as a sign of life."""
    with transaction():
        job = db.session.get(Job, job_id)
        if job and job.active and job.stop_requested:
            job.state = "done"
        if not job or not job.active:
            return "ended"
        job.heartbeat = utc_now()
        living = select(Job).where(
            Job.state.in_(("queued", "running")), Job.heartbeat >= job.heartbeat - SILENCE_LIMIT
        )
        line = sorted(
            db.session.scalars(living),
            key=lambda each: (each.state == "queued", each.task != GENERATE, each.id),
        )
        if line.index(job) >= most_at_once:
            return "wait"
        job.state = "running"
        return "go"


def beat(job_id: int, progress: Progress | None) -> bool:
    """Records that the job lives, and any news. Returns whether it should go on."""
    with transaction():
        job = db.session.get(Job, job_id)
        if not job or not job.active:
            return False
        job.state, job.heartbeat = "running", utc_now()
        if progress:
            job.phase, job.seconds, job.cost = progress.phase, progress.seconds, progress.cost
            job.placed, job.total = progress.placed, progress.total
            if progress.placements and job.task == GENERATE:
                job.best = [asdict(placement) for placement in progress.placements]
        return not job.stop_requested


def answer_job(job_id: int, answer: dict[str, Any] | None) -> None:
    with transaction():
        job = db.session.get(Job, job_id)
        if job and job.active:
            job.state, job.best, job.answer = "done", [], answer


def follow_with(job: Job, task: str) -> None:
    """Inside the transaction that ends `job`: asks a question of the same topic, in place of the last one."""
    db.session.execute(delete(Job).filter_by(plan_id=job.plan_id, task=task, topic=job.topic))
    arguments = {"programme": job.arguments.get("programme")}
    follower = Job(plan=job.plan, user=job.user, task=task, topic=job.topic, arguments=arguments)
    db.session.add(follower)
    db.session.flush()
    job.answer = {"follower": follower.id}


def follower_of(job_id: int) -> int | None:
    """Whoever ran the job starts this one next."""
    job = db.session.get(Job, job_id)
    return job.answer.get("follower") if job and job.answer else None


def fail_job(job_id: int, failure: Message) -> None:
    with transaction():
        job = db.session.get(Job, job_id)
        if job and job.active:
            job.state, job.best, job.failure = "failed", [], failure.to_json()
