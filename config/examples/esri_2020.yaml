# The assumptions of ESRI Research Series 111 (Bergin and García-Rodríguez, 2020), for the cohort model.
# They need the CSO's tables, downloaded or in a mirror. docs/planner/housing-demand.md has the results.
# They start from 2016, so give them a folder of their own:
#
#   daonra results/comparisons/esri_2020.csv --configfile config/examples/esri_2020.yaml --directory esri_2020
#
# Where they differ from the report:
# - They carry on the moves of 2016 alone, and use the State's headship where the report has each authority's.
# - Level house prices were chosen after seeing results. Rising by 2.5% a year, they leave counties 3.0% off.
# - Under 50:50 City, Cork, Galway and Limerick are 4% to 11% smaller, because the report also moves people to
#   them from the rest of the south and west.
end_year: 2040
cohort: {base_year: 2016}
reference: {life_table: 2016, fertility: 2016, migrants_from: 2011, migrants_to: 2016}

scenarios:
  esri_baseline:
    description: The ESRI's 2020 baseline, settling at 15,000 net migrants a year
    fertility:  # section 3.4
      tfr: {2016: 1.8, 2031: 1.6}
      postponement: 0
      county_differentials: true
    mortality:  # section 3.3
      year: 2015
      life_expectancy: {F: 83.3, M: 79.3}
      improvement:
        F: {2016: 0.02, 2041: 0.015}
        M: {2016: 0.025, 2041: 0.015}
    migration:  # section 3.5. The report adds net migrants only, so nobody emigrates.
      net: {2017: 19800, 2018: 34000, 2019: 33700, 2024: 15000}
      emigrants: 0
      regions: shares
    moves: {flows: 2016, response: 1, age_profiles: census, young_adults: 0}  # its equation is of rates
    economy:  # the report does not print its county incomes or house prices, so they stay as in 2016
      unemployment:  # Table 3.2
        Carlow: {2016: 0.111, 2021: 0.067}
        Cavan: {2016: 0.098, 2021: 0.060}
        Clare: {2016: 0.081, 2021: 0.052}
        Cork: {2016: 0.069, 2021: 0.045}
        Donegal: {2016: 0.117, 2021: 0.073}
        Dublin: {2016: 0.075, 2021: 0.048}
        Galway: {2016: 0.078, 2021: 0.050}
        Kerry: {2016: 0.081, 2021: 0.053}
        Kildare: {2016: 0.074, 2021: 0.048}
        Kilkenny: {2016: 0.083, 2021: 0.053}
        Laois: {2016: 0.100, 2021: 0.061}
        Leitrim: {2016: 0.094, 2021: 0.058}
        Limerick: {2016: 0.093, 2021: 0.058}
        Longford: {2016: 0.127, 2021: 0.075}
        Louth: {2016: 0.108, 2021: 0.067}
        Mayo: {2016: 0.093, 2021: 0.056}
        Meath: {2016: 0.073, 2021: 0.048}
        Monaghan: {2016: 0.085, 2021: 0.056}
        Offaly: {2016: 0.104, 2021: 0.065}
        Roscommon: {2016: 0.084, 2021: 0.054}
        Sligo: {2016: 0.091, 2021: 0.054}
        Tipperary: {2016: 0.095, 2021: 0.058}
        Waterford: {2016: 0.100, 2021: 0.062}
        Westmeath: {2016: 0.103, 2021: 0.062}
        Wexford: {2016: 0.108, 2021: 0.067}
        Wicklow: {2016: 0.083, 2021: 0.053}
    housing:
      obsolescence: 0.002  # section 5.3: the national rate; the authorities' are shown only on a map

  esri_high:
    description: The ESRI's high migration, at 30,000 net a year
    extends: esri_baseline
    migration:
      net: {2017: 19800, 2018: 34000, 2019: 33700, 2020: 30000}

  esri_low:
    description: The ESRI's low migration, dipping to 5,000 net in 2022
    extends: esri_baseline
    migration:
      net: {2017: 19800, 2018: 34000, 2019: 33700, 2022: 5000, 2027: 15000}

  esri_50_50:
    description: The ESRI's 50:50 City scenario
    extends: esri_baseline
    economy: {city_50_50: true}
