import pandas as pd
import pytest

from polioflow import storage
from polioflow.errors import InputError

TABLE = pd.DataFrame({"count": range(1000), "rate": [n / 7 for n in range(1000)]})


@pytest.fixture
def file(tmp_path):
    storage.write_table(TABLE, tmp_path / "table.parquet", {"seed": 3})
    return tmp_path / "table.parquet"


def test_a_table_carries_its_format_and_provenance(file):
    assert storage.read_table(file).equals(TABLE)
    stamp = storage.read_provenance(file)
    assert (stamp["format_version"], stamp["seed"]) == (storage.FORMAT_VERSION, 3)
    assert "laser-generic" in stamp["versions"]


def test_a_write_that_fails_leaves_the_old_file(file):
    with pytest.raises(KeyboardInterrupt), storage.replacing(file) as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert list(file.parent.iterdir()) == [file]
    assert storage.read_table(file).equals(TABLE)


def test_a_changed_byte_is_named_or_changes_no_value(file):
    whole, provenance, named = file.read_bytes(), storage.read_provenance(file), 0
    for position in range(0, len(whole), 41):
        changed = bytearray(whole)
        changed[position] ^= 0x55
        file.write_bytes(changed)
        try:
            assert storage.read_table(file).to_numpy().tolist() == TABLE.to_numpy().tolist()
            assert storage.read_provenance(file) == provenance
        except InputError as error:
            assert str(error).startswith(f"{file}: ")
            named += 1
    assert named > len(whole) / 41 / 2


def test_a_later_format_asks_for_an_upgrade(file):
    storage.write_table(TABLE, file, {"format_version": storage.FORMAT_VERSION + 1})
    with pytest.raises(InputError, match="upgrade polioflow"):
        storage.read_table(file)
