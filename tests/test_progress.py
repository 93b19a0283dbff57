import subprocess
import sys

import pytest
import tqdm.auto
import tqdm.notebook

from riviera_rs._progress import progress_bar


@pytest.fixture
def widgets(monkeypatch):
    """The bars that a notebook is asked to show."""
    shown = []

    class Recorded(tqdm.notebook.tqdm):
        def __init__(self, **options):
            super().__init__(**options)
            shown.append(self.container)

    monkeypatch.setattr(tqdm.auto, "tqdm", Recorded)
    return shown


@pytest.mark.parametrize("done", [0, 3, 10])
def test_a_notebook_drops_the_bar_of_a_call_that_succeeds(widgets, done):
    with progress_bar("work", True) as report:
        report(done, 10)
    [widget] = widgets
    assert widget.children[1].bar_style != "danger"
    assert widget.comm is None


def test_a_notebook_marks_the_bar_of_a_call_that_fails(widgets):
    def fail():
        with progress_bar("work", True) as report:
            report(3, 10)
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fail()
    assert widgets[0].children[1].bar_style == "danger"


def test_a_bar_leaves_the_start_method_open():
    code = (
        "import multiprocessing, riviera_rs._progress as p\n"
        "with p.progress_bar('work', True) as report: report(1, 2)\n"
        "multiprocessing.set_start_method('spawn')"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "work" in done.stderr
