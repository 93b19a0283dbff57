"""Published seeds must keep their results. If these change, `STREAM_VERSION` must too."""

import hashlib

import pytest

import riviera_rs as rv

STREAM_VERSION = 1
DIGESTS = [
    (rv.Egoistic(1), 200_000, {}, "2b6683a82967"),
    (rv.Egoistic(1), 20, {"index": 5000}, "4b6885bc1dba"),
    (rv.Egoistic(1), 70_000, {"time": 1, "boundary": "closed"}, "f19167425a4a"),
    (rv.Egoistic("1/2"), 20_000, {}, "fbf955ad8613"),
    (rv.Egoistic("1/2"), 20_000, {"time": 1, "boundary": "open"}, "58449a87d960"),
    (rv.Egoistic("+0"), 20_000, {"initial": 0.1}, "6cc6f3d17a4c"),
    (rv.Riviera(1), 70_000, {"initial": 0.1}, "b2750fcf5d59"),
    (rv.Riviera("1/100"), 20_000, {}, "5a686170c8d9"),
    (rv.Riviera(30), 20_000, {"time": 0.1}, "1730e1845bca"),
    (rv.Kmer(3), 20_000, {}, "76220892b776"),
    (rv.Covering(4), 20_000, {"time": 1}, "b1fd53846643"),
    (rv.Continuum(), 20_000, {}, "71034be1b4d1"),
    (rv.Continuum(), 20_000, {"time": 1, "boundary": "open"}, "739abec8add5"),
    (rv.Continuum(egoistic=False), 5000, {}, "b3e30388b7cf"),
]


@pytest.mark.parametrize(("model", "length", "options", "digest"), DIGESTS, ids=repr)
def test_every_sampler_keeps_its_stream(model, length, options, digest):
    content = rv.sample(model, length, seed=1, **options).astype("<f8").tobytes()
    assert hashlib.sha256(content).hexdigest()[:12] == digest
    assert rv._core.STREAM_VERSION == STREAM_VERSION
