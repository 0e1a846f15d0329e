title: Accounts by gear in a simulated fishery
description: >-
  The data are simulated, and say nothing of any real fishery. Three gears fish one stock for 24
  years under 6% inflation. The price and the cost come from the file. The crews, the fixed costs,
  the price of boats and the fuel subsidy are made up too.
units: {biomass: t, effort: trawler day, money: USD}

fisheries:
  simulated:
    title: Three simulated gears
    data: {file: ../data/simulated/three_gears.csv, standardise: true}
    assessment: {source: the simulation's truth, msy: 4500, stock_over_msy: 0.71}
    fits:
      calibrated: {method: calibrated, fished_before: lightly, resilience: medium}
      thesis: {method: dynamic_regression, form: schnute}
    economics:
      price: {median: data, log_sd: 0.15}
      cost: {median: data, log_sd: 0.15}
    advice: {fits: calibrated, max_change: 25%}
    accounts:
      crew_share: 15%
      fleets:
        trawl: {fixed_cost: 600000, crew: 130}
        gillnet: {fixed_cost: 90000, crew: 150}
        handline: {fixed_cost: 20000, crew: 200}
    investment: {fits: calibrated, capital_cost: 900, depreciation: 10%}
    policy:
      effort_tax: -150
