"""Programs written against the release keep working: additions pass, and removals fail."""

import pkgutil

import pytest

import released

NAMES, FLAGS, COLUMNS = map(released.fixture, ("names", "flags", "columns"))


def accepts_the_same_calls(old, new):
    def positional(parameters):
        return [name for name, (kind, *_) in parameters.items() if kind.startswith("POSITIONAL")]

    def is_kept(name):
        (kind, *default), (new_kind, *new_default) = old[name], new[name]
        return new_kind in (kind, "POSITIONAL_OR_KEYWORD") and default in ([], new_default)

    added = [new[name] for name in new.keys() - old.keys()]
    return (
        all(name in new and is_kept(name) for name in old)
        and positional(new)[: len(positional(old))] == positional(old)
        and all(default or kind.startswith("VAR") for kind, *default in added)
    )


@pytest.mark.parametrize("path", NAMES)
def test_a_name_is_importable_and_takes_its_arguments(path):
    value = pkgutil.resolve_name(path)
    assert NAMES[path] is None or accepts_the_same_calls(NAMES[path], released.parameters(value))


@pytest.mark.parametrize(
    ("function", "accepted"),
    [
        (lambda a, b=1, d=0, *, c=2, e=3: 0, True),
        (lambda a=0, b=1, c=2: 0, True),
        (lambda a, b=1: 0, False),
        (lambda a, d=0, b=1, *, c=2: 0, False),
        (lambda a, b=2, *, c=2: 0, False),
        (lambda a, *, b=1, c=2: 0, False),
        (lambda a, /, b=1, *, c=2: 0, False),
        (lambda a, b=1, *, c=2, d: 0, False),
    ],
)
def test_only_additions_to_a_signature_are_accepted(function, accepted):
    old = released.parameters(lambda a, b=1, *, c=2: 0)
    assert accepts_the_same_calls(old, released.parameters(function)) == accepted


@pytest.mark.parametrize("call", COLUMNS)
def test_a_table_keeps_its_columns_in_order(call):
    kept = [column for column in released.columns(call).items() if column[0] in COLUMNS[call]]
    assert kept == list(COLUMNS[call].items())


@pytest.mark.parametrize("command", FLAGS)
def test_a_command_keeps_its_flags_and_their_choices(command):
    flags = released.flags()[command]
    for flag, choices in FLAGS[command].items():
        assert flags[flag] is None or set(choices or ["anything"]) <= set(flags[flag]), flag
