# A user's config of the second release, beside the scenarios.yaml that its `daonra init` wrote.
# That release downloaded the files in resources/ from a stand-in for the CSO, and made those in results/.
scale: 0.001
seeds: 1
end_year: 2024
download: {attempts: 1}
places: {coast: places.csv}
scenarios:
  own:
    extends: M2
    moves: {young_adults: 0.2}
    households: {leaving_home: {2022: 1, 2030: 1.2}}
    dwellings: {sites: sites.csv, supply: {Mayo: 900}, observed: false}
    areas:
      Fingal, authority: {max_growth_percent: 10}
    events:
      - {file: events.py, function: Smoking, after: births}
      - {file: events.py, function: lodgers}
