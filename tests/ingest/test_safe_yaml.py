from datetime import date
from pathlib import Path

import pytest
from ingest.support import refusal

from polioflow.study.safe_yaml import MOST_BYTES, load_yaml

LAUGHS = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(9))
CHAIN = "a0: &a0 []\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(40))


def load(content):
    path = Path("study.yaml")
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return load_yaml(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_any_unicode_encoding(encoding):
    text = "title: Étude\r\nstart: 2006-01-01\r\n"
    assert load(text.encode(encoding)) == {"title": "Étude", "start": date(2006, 1, 1)}


def test_values_and_keys_mean_what_they_show():
    assert load("seed: 010\nratio: 1:30\noff: 1\n2025: 2") == {
        "seed": 10,
        "ratio": "1:30",
        "off": 1,
        "2025": 2,
    }


def test_anchors_and_merges_work():
    assert load("a: &a {x: 1, y: 2}\nb: {<<: *a, y: 3}")["b"] == {"x": 1, "y": 3}


def test_an_empty_file_has_no_settings():
    assert load("# nothing\n") == {}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("a:\n  b: 1\n  b: 2", "line 3: the key `b` is already set on line 2"),
        ("a: 1\nb: 2006-13-01", "line 2: `2006-13-01` is not a valid date"),
        ("a:\n\tb: 1", "indent with spaces"),
        ("a: !!python/name:print", "line 1: could not determine a constructor"),
        ("- a", "expected settings"),
        ("a: 1\nb: \x00", "line 2: holds a control character"),
        ("a: 1\nb: é".encode("cp1252"), "line 2: not UTF-8"),
        ("a: &a [*a]", "contains itself"),
        ("a: " + "[" * 10_000, "nested deeper"),
        (CHAIN, "nested deeper"),
        (LAUGHS, "with aliases written out"),
        ("#" * (MOST_BYTES + 1), "larger than the limit"),
    ],
    ids=lambda value: ascii(value[:20]),
)
def test_a_bad_file_is_refused_with_its_line(content, cause):
    message = refusal(load, content)
    assert message.startswith("study.yaml: ")
    assert cause in message


def test_a_missing_file_is_named():
    assert refusal(load_yaml, Path("gone.yaml")).startswith("gone.yaml: cannot be read")
