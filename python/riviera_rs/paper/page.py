"""The results as one HTML page that needs no other file and no network."""

import base64
import html
import re
from collections.abc import Iterable, Mapping

from .._core import __version__
from . import wording
from .claims import SIGMAS, VERDICTS, Claim, Statement
from .results import Results

NO_FIGURES = "the figures need matplotlib: pip install 'riviera-rs[plot]' and run this again"

_HEADINGS = {
    "unresolved": "Unresolved",
    "corrected": "Corrections",
    "differs": "Differences that need a finer check",
    "answered": "Answers to open questions",
}
_COLUMNS = {"Where": 10, "Quantity": 22, "Printed": 18, "Computed": 21, "Check": 20, "Verdict": 9}
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2430; background: #fff;
       max-width: 1200px; margin: 2em auto; padding: 0 1em }
h1 { font-size: 1.7em; margin-bottom: .3em } h2 { margin-top: 1.8em } p { max-width: 52em }
a { color: #1f5f8b } small { display: block; color: #5b6572 } sub, sup { line-height: 0 }
.scroll { overflow-x: auto }
.claims { border-collapse: collapse; table-layout: fixed; width: 100%; min-width: 900px }
.claims td, .claims th { padding: .35em .6em; border-bottom: 1px solid #dde2e8; text-align: left;
       vertical-align: top; overflow-wrap: anywhere; font-variant-numeric: tabular-nums }
.claims th { background: #f1f4f7 } .tally td { padding: .2em .7em .2em 0 }
.figures { display: grid; gap: 1.5em; grid-template-columns: repeat(auto-fill, minmax(330px, 1fr)) }
figure { margin: 0 } img { width: 100% } figcaption { font-size: .9em }
.verdict { padding: .1em .5em; border-radius: .3em; white-space: nowrap }
.confirmed { background: #dcf0dd } .answered { background: #dbe9f7 }
.corrected, .differs { background: #fde3c4 } .unresolved { background: #b3261e; color: #fff }
"""


def page(results: Results, pictures: Mapping[str, bytes]) -> str:
    """`pictures` holds a PNG for each figure's name, or nothing if they could not be drawn."""
    parts = [_introduction(results), "<h2>Figures</h2>", _figures(results, pictures)]
    for verdict, heading in _HEADINGS.items():
        if claims := [claim for claim in results.claims if claim.verdict == verdict]:
            parts += [f'<h2 id="{verdict}">{heading}</h2>', _table(claims)]
    parts.append('<h2 id="confirmed">Confirmed</h2>')
    for title, section in results.sections.items():
        if claims := [claim for claim in section if claim.verdict == "confirmed"]:
            parts += [f"<h3>{_text(title)}</h3>", _table(claims)]
    body = "\n".join(parts)
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>The Riviera paper, recomputed</title><style>{_STYLE}</style></head>\n"
        f"<body>{body}</body></html>\n"
    )


def _introduction(results: Results) -> str:
    settings = results.experiments
    tally = "".join(
        f'<tr><td align="right"><b>{count}</b></td><td><a href="#{verdict}">{_badge(verdict)}</a>'
        f"</td><td>{VERDICTS[verdict]}</td></tr>"
        for verdict, count in results.tally().items()
    )
    return (
        "<h1>The Riviera paper, recomputed</h1>"
        "<p>P. L. Krapivsky, “Riviera model with egoistical settlers”, arXiv:2606.16791, "
        f"worked through by riviera-rs {__version__} with <code>riviera paper --seed "
        f"{settings.seed} --effort {settings.effort:g}</code>.</p>"
        f"<p>The tables have {len(results.claims)} rows. One misprint can affect several.</p>"
        f'<table class="tally">{tally}</table>'
        "<p><b>Computed</b> values come from the exact solvers or from theory, and each has a "
        "<b>check</b> by another method. After ± stands one standard error, plus an allowance "
        f"where bins or finite sizes shift the result; a simulation agrees if within {SIGMAS} "
        "standard errors and that allowance. A formula is tested at the values shown, and "
        "<b>printed</b> is then what it gives there. Notation "
        "and numbering are the paper's, and ε = 1 unless a row says otherwise.</p>"
    )


def _figures(results: Results, pictures: Mapping[str, bytes]) -> str:
    if not pictures:
        return f"<p>The numbers are in the CSV files, but {html.escape(NO_FIGURES)}.</p>"
    figures = "".join(
        f'<figure><img alt="{html.escape(figure.caption)}" src="data:image/png;base64,'
        f'{base64.b64encode(pictures[figure.name]).decode()}">'
        f"<figcaption>{_text(figure.caption)}</figcaption></figure>"
        for figure in results.figures
    )
    note = "<p>Error bars are one standard error, and mostly smaller than the points.</p>"
    return f'{note}<div class="figures">{figures}</div>'


def _table(claims: Iterable[Claim]) -> str:
    head = "".join(f'<th style="width: {width}%">{name}</th>' for name, width in _COLUMNS.items())
    rows = "\n".join(map(_row, claims))
    return f'<div class="scroll"><table class="claims"><tr>{head}</tr>\n{rows}</table></div>'


def _row(claim: Claim) -> str:
    ours = "" if claim.ours is None else wording.statement(claim.ours)
    cells = (
        _cell(claim.where),
        _cell(claim.quantity),
        _printed(claim.printed),
        _cell(wording.number(claim.computed), wording.decimal(claim.computed), ours),
        _cell(wording.measurement(claim.check), claim.check.method),
        f"<td>{_badge(claim.verdict)}</td>",
    )
    return f"<tr>{''.join(cells)}</tr>"


def _printed(printed: Statement | None) -> str:
    if printed is None:
        return _cell("—")
    if printed.is_decimal:
        return _cell(printed.text)
    return _cell(wording.number(printed.value), wording.decimal(printed.value), printed.text)


def _cell(text: str, *notes: str) -> str:
    small = "".join(f"<small>{_text(note)}</small>" for note in notes if note)
    return f"<td>{_text(text)}{small}</td>"


def _badge(verdict: str) -> str:
    return f'<span class="verdict {verdict}">{verdict}</span>'


def _text(text: str) -> str:
    """Escaped, with TeX-like `_` and `^` as subscripts and superscripts."""

    def shifted(match: re.Match[str]) -> str:
        tag = "sub" if match[1] == "_" else "sup"
        return f"<{tag}>{match[2] or match[3]}</{tag}>"

    marked = re.sub(r"([_^])(?:\{(.+?)\}|([\w*]))", shifted, html.escape(text))
    # A long fraction should wrap at its stroke, not inside a number.
    return re.sub(r"(?<=\d{6})/", "/<wbr>", marked).replace("-", "\N{MINUS SIGN}")
