# Every number here is illustrative, chosen to show one result. None describes a real fishery.
title: Six textbook cases, with illustrative numbers
units: {biomass: t, effort: day, money: USD}

defaults:
  fits:
    textbook: {method: given, r: 0.5, K: 100000, q: 1e-5}

fisheries:
  node:
    title: Slow entry
    description: >-
      An illustrative fishery, opened on an unfished stock. Boats enter slowly, so the stock
      slides to the level at which rent is nil and stays there: a stable node.
    economics: {price: 1000, cost: 400, discount_rate: 0.05}
    paths: {initial_effort: 5000, entry_rate: 7e-5, max_effort: 60000, years: 150}

  focus:
    title: Boom and bust
    description: >-
      The same illustrative fishery, but boats enter fast. The fleet overshoots, the stock crashes,
      and both spiral in to the same end: a stable focus.
    economics: {price: 1000, cost: 400, discount_rate: 0.05}
    paths: {initial_effort: 5000, entry_rate: 2e-3, max_effort: 60000, years: 40}

  extinction:
    title: Optimal extinction
    description: >-
      An illustrative stock that costs nothing to catch and grows more slowly than money does.
      Its present value is greatest if it is fished out.
    fits:
      textbook: {r: 0.04}
    economics: {price: 1000, cost: 0, discount_rate: 0.08}
    paths: {initial_effort: 1000, entry_rate: 2e-4, max_effort: 20000, years: 40}

  hotelling:
    title: Hotelling's rule
    description: >-
      An illustrative stock that does not grow, sold on a falling demand curve. The planner's price
      rises at the discount rate until the stock is gone. The monopolist makes it last longer.
    fits:
      textbook: {r: 0, K: 1e6}
    paths:
      cost: 0
      discount_rate: 0.1
      demand: {choke_price: 2000, slope: 0.01}
      years: 20

  sunk_costs:
    title: Boats that can't be sold, and the race for a quota
    description: >-
      An illustrative stock that grows slowly, opened with no boats. It pays to buy a fleet ten times
      the long-run one, and let it wear out. A quota with no rights then wastes the rent on boats.
    fits:
      textbook: {r: 0.05, K: 400000, q: 1.3e-5}
    investment: {price: 7000, cost: 5000, discount_rate: 0.1, capital_cost: 10000, depreciation: 0.15}

  forest:
    title: Faustmann's rotation
    description: >-
      An illustrative hectare of forest, which fire may destroy. The same model serves a fish pond.
    fits: {textbook: null}
    rotation:
      price: 50
      max_biomass: 600
      growth_rate: 0.03
      stocking_cost: 1000
      loss_rate: [0, 0.02, 0.04]
      discount_rate: 0.03
