"""What the manual shows runs."""

import doctest
import re
from pathlib import Path

import nbclient
import nbformat
import pytest

import seismetry as sm

ROOT = Path(__file__).parents[3]


def test_the_notebook_runs_and_shows_figures(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(sm.__file__).parents[1]))
    notebook = nbformat.read(ROOT / "docs/faults-and-b-values.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [
        kind
        for cell in notebook.cells
        for output in cell.get("outputs", [])
        for kind in output.get("data", {})
    ]
    assert {"image/svg+xml", "text/html"} <= set(shown)


PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
CODE = {
    page.name: re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.S) for page in PAGES
}


@pytest.mark.parametrize("page", [name for name, blocks in CODE.items() if blocks])
def test_a_pages_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("events.csv", "your-catalogue.csv"):
        sm.example()[::3].write(name)
    code = "\n".join(CODE[page])
    exec(code, {})
    saved = re.findall(r'\.save\("(.*?)"\)', code)
    assert saved
    assert all((tmp_path / name).stat().st_size > 1000 for name in saved)


def test_the_packages_docstring_is_true():
    failed, attempted = doctest.testmod(sm)
    assert (failed, attempted) == (0, 3)
