from tests.mail_server import inbox  # noqa: F401
