import csv
from collections import Counter
from importlib.resources import files

import pandas as pd
import pytest
from ingest.support import PAKISTAN, PAKISTAN13, refusal, table

from polioflow.ingest.names import Places
from polioflow.ingest.spelling import name_key


def places(source=PAKISTAN, aliases=None):
    return Places(pd.read_csv(source.path), aliases and table(aliases))


def made_up(**provinces):
    return Places(pd.DataFrame({"district": list(provinces), "province": list(provinces.values())}))


@pytest.mark.parametrize(
    ("name", "district"),
    [
        ("D.I. Khan", "Dera Ismail Khan"),
        ("DIKHAN", "Dera Ismail Khan"),
        ("D.G. Khan", "Dera Ghazi Khan"),
        ("Qilla Abdullah", "Killa Abdullah"),
        ("Nawabshah", "Shaheed Benazirabad"),
        ("N. Waziristan Agency", "North Waziristan"),
        ("District Bannū*", "Bannu"),
        ("pk503", "Bannu"),
        ("ICT", "Islamabad"),
    ],
)
def test_other_spellings_of_a_district(name, district):
    assert places().districts_in(name) == [district]


def test_provinces_stand_for_their_districts():
    study = places()
    assert study.districts_in("NWFP") == study.districts_in("KPK") == study.districts_in("KP")
    assert len(study.districts_in("KP")) == 35
    assert len(study.districts_in("FATA")) == 7
    assert len(study.districts_in("Pakistan")) == 130


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("FR Bannu", 'is not a known place (did you mean "Bannu"?)'),
        ("Peshawer", 'did you mean "Peshawar"'),
        ("D.G. Khan", "is a known place, but outside the study"),
        ("Gadap Town", "is only a part of Karachi"),
    ],
)
def test_a_near_miss_is_never_applied(name, cause):
    assert cause in refusal(places(PAKISTAN13).districts_in, name)


def test_users_extend_and_override_the_aliases():
    study = places(PAKISTAN13, "alias,name\nFR Bannu,bannu\nTank,D.I. Khan\nFrontier,NWFP")
    assert study.districts_in("F.R. Bannu") == ["Bannu"]
    assert study.districts_in("Tank") == ["Dera Ismail Khan"]
    assert study.districts_in("Frontier") == study.districts_in("KP")


def test_all_problems_of_an_alias_table_come_at_once():
    message = refusal(
        places, PAKISTAN13, "alias,name\nA,Banu\nB,Quetta\nB,Lahore\nQuetta,Bannu\nC,"
    )
    for problem in ('row 2: "Banu"', "row 4: ", 'row 5: "Quetta" is itself', "row 6: needs both"):
        assert problem in message


def test_the_gazetteer_stays_out_of_other_countries():
    india = made_up(Hyderabad="Telangana", Amritsar="Punjab")
    assert india.districts_in("Punjab") == ["Amritsar"]
    assert "not a known place" in refusal(india.districts_in, "Lahore")
    assert india.is_modelled(india.nation)


def test_odd_names_stay_distinct():
    names = ["a|b", "a+b", "ab", "$x$", "x", "=1+1", "Patch 1-1", "Patch 11", "<b>", "b", "-", "."]
    study = made_up(**dict.fromkeys(names, "All"))
    assert [study.districts_in(name) for name in names] == [[name] for name in names]


def test_no_spelling_in_the_gazetteer_has_two_meanings():
    text = files("polioflow.ingest").joinpath("data/pakistan_places.csv").read_text("utf-8")
    meanings = Counter(
        (row["level"] in ("district", "part"), key)
        for row in csv.DictReader(text.splitlines())
        for key in set(map(name_key, [row["name"], row["pcode"], *row["aliases"].split("|")]))
        if key
    )
    assert [key for key, count in meanings.items() if count > 1] == []
