from xml.etree import ElementTree

import pytest

import riviera_rs as rv
from riviera_rs._display import NEW_HOUSE


def shown(model):
    return ElementTree.fromstring(f"<div>{model._repr_html_()}</div>")


@pytest.mark.parametrize(
    ("model", "moves"),
    [
        (rv.Egoistic(0.5), {"0_0": "1", "1_0": "1/2", "0_1": "1/2"}),
        (rv.Egoistic(0), {"0_0": "1"}),
        (rv.Cooperative(0, 0, 3), {"1_1": "3"}),
        (rv.Riviera("+0"), {"0_0": "1", "01_0": "+0", "0_10": "+0"}),
        (rv.LocalRule({"1?_0": 2}), {"1?_0": "2"}),
        (rv.LocalRule({"?1/?_": 1, "0__0": 3}), {"0__0": "3", "?1/?_": "1"}),
    ],
)
def test_a_rule_shows_each_move_with_its_rate(model, moves):
    page = shown(model)
    assert page.find("p/code").text == repr(model)
    rows = page.findall("table/tr")[1:]
    assert {row.find("td/code").text: row[-1].text for row in rows} == moves
    for row, pattern in zip(rows, moves, strict=True):
        assert len(row.findall(".//path")) == pattern.count("1") + pattern.count("_")


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (rv.Kmer(3), "run of 3 empty sites"),
        (rv.Avoiding("11", "1/1"), "completes 1/1 or 11"),
        (rv.Settlement(), "every house"),
        (rv.Covering(4), "4-mer"),
        (rv.Continuum(2, 0.5), "above 0.5 on one side, even if"),
        (rv.Continuum(egoistic=False), "may not take"),
    ],
)
def test_other_models_are_described_in_words(model, words):
    assert words in "".join(shown(model).itertext())


def test_the_new_houses_of_a_rule_stand_in_one_column():
    cells = shown(rv.Riviera()).findall(f".//path[@fill='{NEW_HOUSE}']/..")
    assert [cell.get("transform") for cell in cells] == ["translate(36 0)"] * 3
