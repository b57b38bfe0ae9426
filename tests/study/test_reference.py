from pathlib import Path

from polioflow.study.reference import reference


def test_the_settings_page_is_made_from_today_s_types():
    page = (Path(__file__).parents[2] / "docs" / "settings.md").read_text(encoding="utf-8")
    assert page == reference(), "run: python -m polioflow.study.reference > docs/settings.md"
