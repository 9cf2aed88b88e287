import pandas as pd

from daonra.harmonise.census.irish_names import irish_names


def test_a_town_takes_its_listed_name_or_that_of_its_own_namesake_ed():
    names = ["Naas", "Sallins", "Swords", "Kells", "Athy"]
    places = pd.DataFrame({"level": "town", "place_id": names, "name": names, "county": "Kildare"})
    shares = pd.DataFrame({"level": "town", "place_id": names, "area_id": [*"aaaac"], "share": 0.2})
    eds = pd.DataFrame(
        {
            "area_id": [*"abc"],
            "name": ["NAAS No. 1 URBAN", "KELLS", "ATHY WEST URBAN"],
            "name_irish": ["AN NÁS (UIMH.1 UIRBEACH)", "CEANANNAS", "BAILE ÁTHA Í THIAR (UIRBEACH)"],
        }
    )
    listed = pd.DataFrame({"level": "town", "name": ["Swords", "Kells"], "county": ["Kildare", "Meath"]})
    found = irish_names(places, shares, eds, listed.assign(name_irish=["Sord", "Ceanannas"]))
    assert found.tolist() == ["AN NÁS", "", "Sord", "", "BAILE ÁTHA Í"]
