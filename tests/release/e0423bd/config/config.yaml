# A user's config of the first release. The files in results/ were made from it, by that release.
source: bundled
scale: 0.001
seeds: 1
end_year: 2024
scenarios:
  own:
    extends: M2
    description: Events of my own
    fertility: {tfr: {2022: 1.55, 2035: 1.1}}
    destinations: {shrinkage: true, by_life_stage: true, response: 0.4, turnover: 0.8}
    families: {together: true, couples_together: 0.9}
    events:
      - {file: events.py, function: early_retirement, after: education}
      - {file: events.py, function: Upheaval}
