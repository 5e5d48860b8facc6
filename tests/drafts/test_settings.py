import pytest

from portal.settings import Settings


@pytest.mark.parametrize(
    "changes", [{}, {"time_limit": 2.5, "language": "en", "base_url": "https://a.invalid"}]
)
def test_a_child_process_gets_its_parents_settings(tmp_path, monkeypatch, changes):
    settings = Settings(data=tmp_path, **changes)
    for name, value in settings.as_environment().items():
        monkeypatch.setenv(name, value)
    assert Settings.from_environment() == settings
