"""Random streams by name. Each depends on the study's seed, the replicate and its name alone."""

import hashlib
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Seed(NamedTuple):
    study: int
    replicate: int

    def key(self, name: str) -> int:
        text = f"{self.study}/{self.replicate}/{name}".encode()
        return int.from_bytes(hashlib.blake2b(text, digest_size=8).digest(), "little")

    def keys(self, names: Iterable[str]) -> NDArray[np.uint64]:
        return np.array([self.key(name) for name in names], dtype=np.uint64)

    def generator(self, name: str) -> np.random.Generator:
        return np.random.default_rng(self.key(name))
