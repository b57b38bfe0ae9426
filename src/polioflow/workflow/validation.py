"""Whether a study's stored validation belongs to the study as it is now."""

import hashlib
import json
from pathlib import Path

from polioflow.errors import InputError
from polioflow.study.study import Study
from polioflow.workflow.fingerprints import code, contents, model_code

_DECIDING_SETTINGS = {"districts", "boundaries", "aliases", "surveillance", "calibration"}


def fit_code() -> list[str]:
    return [model_code(), code("calibrate", packages=("emcee", "scipy"))]


def validation_digest(study: Study) -> str:
    """Of every setting, file and piece of code that the forecasts come from."""
    settings = study.settings
    sources = [settings.districts, settings.boundaries, *settings.surveillance]
    files = [file for source in sources if source for file in source.files()]
    parts = [
        study.recipe(),
        settings.model_dump(mode="json", include=_DECIDING_SETTINGS),
        contents([*files, *study.model_files()]),
        [*fit_code(), code("ingest")],
    ]
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:16]


def is_current(scores: Path, study: Study) -> bool:
    """Validation takes long, so a report leaves out a stale one rather than start it anew."""
    if not scores.is_file():
        return False
    from polioflow.storage import read_provenance  # Late, to keep pandas out of most parses.

    try:
        return bool(read_provenance(scores).get("digest") == validation_digest(study))
    except InputError:
        return False
