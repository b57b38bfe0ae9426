"""The worked example, run as it is written."""

import re
import shlex
from pathlib import Path

import geopandas as gpd
import pandas as pd
import shapely
from support.projects import Project, jobs_in

from polioflow.storage import read_table

TUTORIAL = Path(__file__).parents[2] / "docs" / "tutorial.md"
NAMES = ["Ash", "Birch", "Cedar", "Elm"]


def add_synthetic_files(folder):
    folder.mkdir()
    squares = [shapely.box(70 + i, 30, 71 + i, 31) for i in range(len(NAMES))]
    boundaries = gpd.GeoDataFrame({"ADM2_EN": NAMES}, geometry=squares, crs="EPSG:4326")
    boundaries.to_file(folder / "districts.shp")
    population = {"district": NAMES, "province": "North", "population": [9e5, 4e5, 7e5, 5e5]}
    pd.DataFrame(population).to_csv(folder / "population.csv", index=False)
    cases = {2021: [1, 0, 2, 0], 2022: [0, 0, 1, 0], 2023: [4, 1, 0, 2], 2024: [0, 1, 0, 0]}
    table = pd.DataFrame({"District": [name.upper() for name in NAMES], **cases})
    table.to_excel(folder / "cases.xlsx", index=False)


def test_the_tutorial_ends_in_a_fitted_study_and_a_comparison(tmp_path):
    project = Project(tmp_path)
    for language, text in re.findall(r"```(\w+)\n(.*?)```", TUTORIAL.read_text(), re.S):
        if language == "yaml":
            with (project.folder / text.splitlines()[0].removeprefix("# ")).open("a") as file:
                file.write(text)
            continue
        for command, *arguments in map(shlex.split, text.splitlines()):
            if command == "cd":
                project = Project(project.folder / arguments[0])
                add_synthetic_files(project.folder / "my")
            else:
                assert command == "polioflow"
                output = project.polioflow(*arguments)

    results = project.folder / "results" / "mine"
    assert "search_fit" not in jobs_in(output)
    assert output.splitlines()[-1].endswith(str(results / "report.html"))
    annual = read_table(results / "annual.parquet")
    infections = annual.pivot_table("infections", "year", "scenario", "sum")
    assert (infections.loc[:2024].nunique(axis="columns") == 1).all()
    assert infections.loc[2027].idxmax() == "baseline"
    fitted = annual.query("scenario == 'baseline' and 2021 <= year <= 2024")
    assert 6 < fitted["expected_cases"].sum() / 40 < 24  # 12 were reported.
    report = (results / "report.md").read_text()
    assert all(part in report for part in ("The fit", "Next year", "Strategies compared"))
