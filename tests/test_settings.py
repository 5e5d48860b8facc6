"""The environment variables, as an administrator may mistype them."""

import pytest

from portal.settings import Settings


@pytest.fixture(autouse=True)
def mail_server(monkeypatch):
    monkeypatch.setenv("SIDANG_SMTP_HOST", "127.0.0.1")
    monkeypatch.setenv("SIDANG_SMTP_FROM", "sidang@campus.invalid")


@pytest.mark.parametrize(
    ("variable", "value"),
    [
        ("SIDANG_LANGUAGE", "english"),
        *(("SIDANG_TIME_LIMIT", value) for value in ("1 minute", "-5", "nan", "inf")),
        *(("SIDANG_SEARCHES", value) for value in ("two", "0", "1.5")),
        *(("SIDANG_SMTP_PORT", value) for value in ("smtp", "70000")),
        ("SIDANG_SMTP_SECURITY", "ssl"),
    ],
)
def test_a_wrong_value_is_refused_by_its_variables_name(monkeypatch, variable, value):
    monkeypatch.setenv(variable, value)
    with pytest.raises(ValueError, match=f"^{variable} must be"):
        Settings.from_environment()


def test_a_blank_variable_counts_as_unset(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    for name in ("DATA", "LANGUAGE", "TIME_LIMIT", "SEARCHES", "SMTP_PORT"):
        monkeypatch.setenv(f"SIDANG_{name}", "")
    settings = Settings.from_environment()
    assert (settings.data, settings.language) == (tmp_path.resolve() / "sidang-data", "id")
    assert (settings.time_limit, settings.searches, settings.mail.port) == (None, Settings.searches, 587)
