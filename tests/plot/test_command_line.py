import subprocess
import sys

import matplotlib
import pytest

import riviera_rs as rv
from riviera_rs.cli import main

SIMULATE = ["simulate", "--length", "1e4", "--seed", "1"]


def texts_of(command, path):
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        assert main([*command, "--plot", str(path)]) == 0
    return path.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("command", "texts"),
    [
        ([*SIMULATE, "--compare"], ["seed=1", "clusters per site", "against theory"]),
        ([*SIMULATE, "--model", "continuum"], ["gap $x$", "theory"]),
        ([*SIMULATE, "--times", "0", "--observe", "clusters"], ["no clusters"]),
        (["exact", "distribution", "--length", "12"], ["probability", "empty sites"]),
        (["exact", "jamming-density", "--model", "riviera"], ["jammed density"]),
        (["exact", "configuration-probability", "--word", "0110"], ["0110"]),
        (["theory", "density", "cgf", "--times", "0:2:0.5", "--lams", "-1,1"], ["time $t$"]),
    ],
)
def test_each_command_draws_and_still_prints(command, texts, tmp_path, capsys):
    picture = texts_of(command, tmp_path / "picture.svg")
    assert [text for text in texts if text not in picture] == []
    assert "value" in capsys.readouterr().out


def test_saved_runs_are_drawn_as_png_and_pdf(tmp_path):
    files = [str(tmp_path / f"{seed}.run") for seed in (1, 2)]
    for seed, file in enumerate(files):
        rv.simulate(rv.Egoistic(), 1000, 10, observe="density", seed=seed).save(file)
    assert main(["show", files[0], "--plot", str(tmp_path / "one.PNG")]) == 0
    assert main(["merge", *files, "--plot", str(tmp_path / "both.pdf")]) == 0
    assert (tmp_path / "one.PNG").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "both.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--plot", "picture.gif"], ".png, .svg or .pdf"),
        (["--plot", "missing/picture.png"], "no folder"),
        (["--plot", "run.png", "--save", "run.png"], "would overwrite the saved run"),
    ],
)
def test_a_bad_file_name_is_refused_before_the_work(flags, message, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["simulate", "--length", "1e17", *flags]) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_without_matplotlib_only_plot_fails_and_says_what_to_install(tmp_path):
    script = (
        "import sys; sys.modules['matplotlib'] = None; from riviera_rs.cli import main;"
        "print(main(['exact', '--length', '3']),"
        " main(['simulate', '--length', '1e17', '--plot', 'picture.png']))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, cwd=tmp_path, timeout=60
    )
    assert done.stdout.endswith("0 2\n")
    assert "riviera-rs[plot]" in done.stderr
