"""Answers "I forgot my password" after the request, whose duration would tell who has an account."""

from concurrent.futures import ThreadPoolExecutor

from flask import Flask

from portal.services.accounts.invitations import mail_reset

_one_at_a_time = ThreadPoolExecutor(max_workers=1, thread_name_prefix="resets")


def mail_reset_later(app: Flask, who: str) -> None:
    def send() -> None:
        try:
            with app.app_context():
                mail_reset(app.config["SETTINGS"], who)
        except Exception:
            app.logger.exception("A password link was not sent")

    _one_at_a_time.submit(send)
