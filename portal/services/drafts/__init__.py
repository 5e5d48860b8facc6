"""From a plan's tables to its draft: the problem, the job that solves it, and the checks on the result.

Entry points:
    announcing: compare_versions, describe_place
    history: unless_edited
    jobs: abandon_job, abandon_silent_jobs, answer_job, build_unsaved_draft, claim_job, fail_job,
        find_follower, is_silent, load_job, read_jobs, record_heartbeat, stop_job, take_turn, tend_jobs
    saving: is_awaited
"""
