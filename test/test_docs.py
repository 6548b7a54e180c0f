import re
import runpy
from pathlib import Path

import pytest

from headway.bench.scenario.loading import load_cases
from headway.resources import shipped

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "hardware" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_reference_is_current():
    assert (ROOT / "docs" / "reference.md").read_text() == runpy.run_path(ROOT / "docs" / "generate.py")[
        "reference"
    ]()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    targets = re.findall(r"]\(([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_manuals_scenario_loads(tmp_path):
    (tmp_path / "own.yaml").write_text(
        re.search("```yaml\n(.*?)```", (ROOT / "docs" / "scenarios.md").read_text(), re.S)[1]
    )
    assert len(load_cases(str(tmp_path / "own.yaml"))) == 4


def test_the_manual_names_every_shipped_scenario():
    page = (ROOT / "docs" / "scenarios.md").read_text()
    assert [name for name in shipped("scenario") if f"`{name}`" not in page] == []
