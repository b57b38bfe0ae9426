import re
from pathlib import Path

from support.studies import blueprint

from polioflow.ensemble.simulate import simulate
from polioflow.study.settings import Ensemble

MANUAL = Path(__file__).parents[2] / "docs" / "model.md"


def test_the_manual_s_component_immunises_infants(tmp_path):
    [code] = re.findall(r"```python\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.S)
    (tmp_path / "transit.py").write_text(code)
    component = {"path": str(tmp_path / "transit.py"), "name": "TransitPosts"}
    ensemble = Ensemble(components=[{**component, "arguments": {"doses_a_day": 200}}])
    [table] = simulate(blueprint(), ensemble, [0])
    # Without births, a hundredth of the 20,000 are infants.
    assert 190 <= table["R"][-1].as_py() <= 200
