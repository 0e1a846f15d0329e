"""The commented scenario that `bionomic init` writes, in parts."""

import json
from collections.abc import Mapping
from typing import Any

HEAD = """\
# yaml-language-server: $schema=../scenario.schema.json
title: {title}
# The data's units, such as {{biomass: t, effort: day, money: USD}}. Catches are not converted.
units: {units}
language: {language}  # of the brief: en, es, fr, pt or id
seed: 1

fisheries:
"""
FISHERY = """\
  {name}:
    data: {data}
"""
SCENARIO = """
    # The report leads with `calibrated` if it passes its checks, and compares the others with it.
    fits:
      # Its priors and its intervals were learned from fully assessed stocks. What you know will
      # narrow them, and a life span and an earlier assessment help most. To use a line below that
      # starts with #, remove the # and put in your value.
      calibrated:
        method: calibrated
        {life_span}  # `max_age` in years, or the yearly `natural_mortality`
        {known}  # B/B_MSY, from an earlier assessment
        {quotas_since}  # the first year in which a quota set the catch
        {family}  # or `resilience`: very_low, low, medium or high
        {fished_before}  # before {first_year}: lightly, fully or heavily
        # `known` also takes a survey's `stock` and a `harvest_rate`. Give each its real `log_sd`.
{other_fits}{classic}
    # Any number below may be a list, [1200, 1300], or a range, {{from: 0, to: 0.1, step: 0.05}}.
    # Next year's quota, on one page in brief.html. It may rise by 25% and fall by 30%, unless you
    # add `max_rise` or `max_cut`. You may add the `last_quota`, other quotas that are `proposed`,
    # and `year` with `interim_catch` to advise on a later year than {next_year}.
    # `target` is the stock to aim at: `msy`, `optimal`, or a multiple of the MSY stock such as 1.3.
    # `control: effort` advises a limit on effort, with a yearly `creep` in fishing power.
    advice:
      max_risk: 10%  # accepted risk of a collapse within 20 years
{limits}
    # The risks of constant catches. List your own under `catch`.
    projection:
      years: 10
{money}"""

OTHER_FITS = """\
      # The usual Bayesian fit. On real stocks its intervals are too narrow.
      bayes:
        method: state_space
      # A fit with no priors. It fails where the data alone can't tell. If the stock
      # was {other}.
      likelihood:
        method: observation_error
        initial_depletion: {depletion}
"""
CLASSIC = """\
      # The classic regressions. They assume a steady state in every year, so use them only
      # for comparison, and not for advice.
      gordon_schaefer:
        method: equilibrium
      fox:
        method: equilibrium
        growth: fox
"""
WITH_EFFORT = """\
    # Each fleet's revenue, cost and rent. For profit and jobs, add, for example,
    # `fleets: {trawl: {fixed_cost: 2e6, crew: 300}}`.
    accounts: {}

    # Paths from today's stock to the optimum, and what open access would do.
    paths: {start: next_year}

"""
MONEY = """
    # If you are unsure of the price or the cost, say so: `price: {{median: {price}, log_sd: 0.2}}`.
    # The cost may also be `{{revenue_share: 90%}}`, or a quota's yearly `{{lease_price: 1100}}`.
    economics:
      price: {price}  # per unit of catch
      cost: {cost}  # per unit of effort{effort_note}
      {crew_share}  # of revenue; part of a `revenue_share`, on top of a cost per unit of effort
      {fixed_cost}  # a year, for the whole fleet, whatever the effort
      discount_rate: {discount_rate}

    # The steady quota, its price, and the taxes that would maintain the optimum.
    policy:
      landings_tax: 0  # a subsidy is negative; put one on fuel under `effort_tax`

{with_effort}    # For the size of a marine reserve, give the yearly risk of collapse without one:
    # reserve: {{collapse_rate: 0.02}}
"""
NO_MONEY = """
    # For earnings, give the price of a unit of catch and the cost of a unit of effort:
    # economics: {{price: 1300, cost: 2500, discount_rate: {discount_rate}}}
    # If you know the fleet's margin better, write `cost: {{revenue_share: 90%}}`.
    # `economics` also takes a `crew_share` of revenue and a yearly `fixed_cost`.
"""


SPECIES = """\
  {name}:
    title: {title}
    data: {data}
    economics: {{price: {price}}}  # per unit of catch; the fleet pays the cost
{fits}"""
FLEET = """
  # Which effort earns the most, which species it would harm, and whose quota runs out first.
  {name}:
    title: {title}
    mixed:
      species: {species}
      cost: {cost}  # per unit of effort, paid once
      {crew_share}  # of revenue; part of a `revenue_share`, on top of a cost per unit of effort
      {fixed_cost}  # a year, for the whole fleet, whatever the effort
      discount_rate: {discount_rate}

# For every species. Facts about one species, such as its `max_age`, can go under its own `fits`.
defaults:
  fits:
    calibrated:
      method: calibrated
{known}  # `advice` also takes a `target`, such as `msy`, and `control: effort`.
  advice:
    max_risk: 10%  # accepted risk of a collapse within 20 years
{limits}"""


def quoted(value: Any) -> str:
    """JSON is YAML, and keeps any text as text."""
    text = json.dumps(value, ensure_ascii=False)
    return "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in text)


def outlay_lines(given: Mapping[str, str]) -> dict[str, str]:
    """Those that were given, and examples of the rest."""
    examples = {"crew_share": "35%", "fixed_cost": "2e6"}
    return {
        key: f"{key}: {given[key]}" if key in given else f"# {key}: {example}"
        for key, example in examples.items()
    }
