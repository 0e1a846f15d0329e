"""The optimal steady state of two sequential fleets (Charles and Reed 1985, eq. 20-26).

With m the present value of one more fish next year, a fleet that fishes stops where

    inshore:   p1 - c1/E1 = m F'(E1)
    offshore:  p0 - c0/E0 = β m + σ max(p1 - c1/(σ E0), m F'(σ E0))

and m = α (p0 - c0/X), or α (σ p1 - c1/X + β m) if the offshore fleet stays out. Rent is not
concave, so several steady states can meet these conditions. All are sought, and present value
decides between them.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from bionomic.analyses.sequential.model import Season, TwoFleets, quotient, steady
from bionomic.analyses.sequential.rivals import better
from bionomic.numerics.arrays import Array, Flags, Integers
from bionomic.numerics.roots import find_root

_BLOCK = 8192  # cells at a time: their arrays then stay in the processor's cache
_NEWTON_STEPS = 5
_SCAN_STEPS = 14  # on each side
_SLACK = 1e-11  # of a price: on a regime's boundary, rounding must not rule out both sides


class Optimum(NamedTuple):
    """The steady state in which the best management of an unfished stock ends."""

    season: Season
    unique: Flags  # no other steady state was found to meet the first-order conditions


def optimum(fleets: TwoFleets) -> Optimum:
    shape = np.broadcast_shapes(*map(np.shape, fleets))
    flat = TwoFleets(*(np.broadcast_to(values, shape).reshape(-1) for values in fleets))
    size = flat.max_recruits.size
    found = [np.empty((4, 0))]
    for start in range(0, size, _BLOCK):
        for cells, season in _candidates(flat.at(slice(start, start + _BLOCK))):
            found.append(np.vstack([start + cells, *season]))
    best, unique = _choose(flat, np.hstack(found))
    return Optimum(Season(*best.reshape(3, *shape)), unique.reshape(shape))


def _choose(fleets: TwoFleets, found: Array) -> tuple[Array, Flags]:
    """Each cell's best candidate, from columns that hold a cell's number and a season."""
    size, cells, seasons = fleets.max_recruits.size, found[0].astype(int), found[1:]
    count = np.bincount(cells, minlength=size)
    if not count.all():
        raise ArithmeticError("no steady state meets the first-order conditions")
    best, unique = np.empty((3, size)), np.ones(size, dtype=bool)
    best[:, cells] = seasons
    waiting = np.flatnonzero(count[cells] > 1)
    while waiting.size:
        first = np.unique(cells[waiting], return_index=True)[1][:_BLOCK]
        turn, waiting = waiting[first], np.delete(waiting, first)
        gap = np.abs(best[:, cells[turn]] - seasons[:, turn]).max(axis=0)
        turn = turn[gap > 1e-7 * seasons[0, turn]]
        if (at := cells[turn]).size:
            best[:, at] = better(fleets.at(at), Season(*best[:, at]), Season(*seasons[:, turn]))
            unique[at] = False
    return best, unique


def _candidates(fleets: TwoFleets) -> Iterator[tuple[Integers, Season]]:
    """The steady states that meet the conditions, with the cells in which they do."""
    unfished = fleets.unfished_stock
    offshore_pays = fleets.offshore_break_even < unfished
    inshore_pays = fleets.inshore_break_even < fleets.spawning_fraction * unfished
    offshore, offshore_holds = _offshore_only(fleets, unfished)
    inshore, inshore_holds = _inshore_only(fleets, unfished)
    known = []
    for season, holds in (
        (offshore, offshore_pays & offshore_holds),
        (inshore, np.where(inshore_pays, inshore_holds, ~offshore_pays)),
    ):
        cells = np.flatnonzero(holds)
        yield cells, season.at(cells)
        known.append(np.where(holds, season.inshore_escapement, -1))
    # Unless the inshore fleet is the cheaper, sharing the catch is a minimum and not a maximum.
    cheaper = fleets.inshore_cost < fleets.offshore_cost
    cells = np.flatnonzero(cheaper & offshore_pays & inshore_pays)
    points = _scan_points(fleets.at(cells), unfished[cells], inshore.inshore_escapement[cells])
    for some, season in _coexisting(fleets.at(cells), points, np.array(known)[:, cells]):
        yield cells[some], season


def _offshore_only(fleets: TwoFleets, unfished: Array) -> tuple[Season, Flags]:
    """The best steady state with no inshore fleet, and whether that fleet should stay out."""
    a, b, sigma, _, l1, p0, c0, p1, c1, alpha = fleets
    floor = fleets.offshore_break_even
    survival = fleets.carryover + sigma * l1
    escapement = _golden_rule(survival, a, quotient(b, sigma), floor, unfished, alpha)
    spawners = sigma * escapement
    stock = np.maximum(fleets.next_stock(escapement, spawners), escapement)
    with np.errstate(divide="ignore", invalid="ignore"):
        kept = alpha * fleets.marginal_returns(spawners) * (p0 - c0 / stock)
        holds = (p1 - c1 / spawners <= kept + _SLACK * p1) | (escapement == 0)
    return Season(stock, escapement, spawners), holds


def _inshore_only(fleets: TwoFleets, unfished: Array) -> tuple[Season, Flags]:
    """The same with no offshore fleet. It is the unfished state where inshore fishing can't pay."""
    a, b, sigma, _, l1, p0, c0, p1, c1, alpha = fleets
    beta, turnover = fleets.carryover, fleets.turnover
    floor, most = fleets.inshore_break_even, sigma * unfished
    # The fish that stay out at sea come in later, which acts as a lower discount factor.
    effective_discount = alpha * turnover / (1 - alpha + alpha * turnover)
    spawners = _golden_rule(
        sigma * l1 / turnover, sigma * a / turnover, b, floor, most, effective_discount
    )
    stock = np.where(floor < most, fleets.returns(spawners) / turnover, unfished)
    with np.errstate(divide="ignore", invalid="ignore"):
        m = (p1 - c1 / spawners) / fleets.marginal_returns(spawners)
        holds = (p0 - (c0 - c1) / stock <= sigma * p1 + beta * m + _SLACK * p0) | (spawners == 0)
    return Season(stock, stock, np.minimum(spawners, sigma * stock)), holds


def _golden_rule(s: Array, a: Array, b: Array, floor: Array, most: Array, alpha: Array) -> Array:
    """One fleet's best escapement E from a stock that grows to G(E) = s E + a E / (b + E).

    1 - floor/E = α G'(E) (1 - floor/G(E)) has one root between the break-even stock, `floor`,
    and the unfished one, `most`. Newton's method finds nearly all; the rest are bracketed.
    """
    with np.errstate(all="ignore"):
        costless = np.sqrt(alpha * a * b / np.maximum(1 - alpha * s, 0)) - b
        low = np.minimum(np.fmax(costless, floor), most)
        x = step = low + (most - low) * np.minimum(floor / low, 1) / 3
        for _ in range(_NEWTON_STEPS):
            step = np.divide(*_imbalance(x, s, a, b, floor, alpha))
            x = np.minimum(np.maximum(x - step, low), most)
        settled = (floor == 0) | (low == most)
        x = np.where(settled, low, x)
        hard = np.flatnonzero(~(settled | (np.abs(step) <= 1e-8 * x)))
    if hard.size:
        arguments = (values[hard] for values in (s, a, b, floor, alpha))
        x[hard] = root_or_end(lambda *v: _imbalance(*v)[0], low[hard], most[hard], *arguments)
    return x


def _imbalance(
    x: Array, s: Array, a: Array, b: Array, floor: Array, alpha: Array
) -> tuple[Array, Array]:
    """The golden rule's two sides apart, times the escapement, and the slope of that."""
    inverse = 1 / (b + x)
    recruits = a * inverse
    growth, curvature = s + recruits, recruits * inverse
    slope, cost = s + b * curvature, floor / growth
    margin = x - cost
    change = slope * (1 - cost * curvature / growth) - 2 * b * curvature * inverse * margin
    return x - floor - alpha * slope * margin, 1 - alpha * change


def root_or_end(function: Callable[..., Array], low: Array, high: Array, *rest: Array) -> Array:
    """Where a function rises through 0, or the end beyond which it would."""
    at_low, at_high = function(low, *rest) >= 0, function(high, *rest) <= 0
    roots = np.where(at_low, low, high)
    if (inside := ~(at_low | at_high)).any():
        roots[inside] = find_root(function, *(values[inside] for values in (low, high, *rest)))
    return roots


def _coexisting(
    fleets: TwoFleets, points: Array, known: Array
) -> Iterator[tuple[Integers, Season]]:
    """Steady states between `points`, other than those with `known` spawners (-1 for none)."""
    terms = (*fleets, fleets.carryover)
    above = np.array([_excess_value(spawners, *terms) > 0 for spawners in points])
    above[-1] = True
    above[0] &= np.any(known >= 0, axis=0)
    rising = above[1:] & ~above[:-1]
    for spawners in known:
        rising &= (spawners < points[:-1]) | (spawners > points[1:])
    while (some := np.flatnonzero(rising.any(axis=0))).size:
        step = rising[:, some].argmax(axis=0)
        rising[step, some] = False
        part = (values[some] for values in terms)
        spawners = root_or_end(_excess_value, points[step, some], points[step + 1, some], *part)
        yield some, _shared(fleets.at(some), spawners)


def _scan_points(fleets: TwoFleets, unfished: Array, inshore: Array) -> Array:
    """Spawners over the range in which both fleets could be fishing.

    They crowd around the inshore fleet's own optimum: steady states with very different stocks
    can have almost the same spawners there.
    """
    a, b, sigma = fleets.max_recruits, fleets.half_saturation, fleets.spawning_fraction
    l1, alpha = fleets.spawner_survival, fleets.discount_factor
    most = sigma * unfished
    room = 1 - alpha * (fleets.carryover + sigma * l1)
    costless = np.sqrt(quotient(alpha * sigma * a * b, room)) - b
    feeds_offshore = fleets.turnover * fleets.offshore_break_even / (l1 + a / b)
    least = np.maximum(np.maximum(costless, feeds_offshore), fleets.inshore_break_even)
    least = np.minimum(least, most)
    centre = np.clip(inshore, least, most)
    reach = np.linspace(0, 1, _SCAN_STEPS + 1)[1:, np.newaxis] ** 2.5
    below, above = (centre * np.exp(reach * np.log(end / centre)) for end in (least, most))
    return np.vstack([below[::-1], above])


def _excess_value(spawners: Array, *terms: Array) -> Array:
    """The m at which it is best to leave these spawners, less the m that doing so sustains.

    It is continuous across the regimes, and rises through 0 at each stable steady state.
    `terms` are the fleets' fields and then β, which is worked out only once.
    """
    a, b, sigma, _, l1, p0, c0, p1, c1, alpha, beta = terms
    inverse, per_spawner = 1 / (b + spawners), 1 / spawners
    recruits = a * inverse
    returns, slope = spawners * (l1 + recruits), l1 + b * recruits * inverse
    unfished_inshore = sigma * per_spawner
    m = np.maximum(
        (p1 - c1 * per_spawner) / slope, (p0 - c0 * unfished_inshore) / (beta + sigma * slope)
    )
    saving, passed_on = c0 - c1, sigma * p1 + beta * m
    per_escapee = np.minimum((p0 - passed_on) / saving, unfished_inshore)
    per_stock = 1 / (returns + beta / np.maximum(per_escapee, (1 - beta) / returns))
    return m - alpha * np.maximum(p0 - c0 * per_stock, passed_on - c1 * per_stock)


def _shared(fleets: TwoFleets, spawners: Array) -> Season:
    """The steady state with these spawners and the offshore escapement that suits them."""
    p0, c0, p1 = fleets.offshore_price, fleets.offshore_cost, fleets.inshore_price
    c1, sigma = fleets.inshore_cost, fleets.spawning_fraction
    m = (p1 - c1 / spawners) / fleets.marginal_returns(spawners)
    target = quotient(c0 - c1, p0 - sigma * p1 - fleets.carryover * m)
    return steady(fleets, np.maximum(target, spawners / sigma), spawners)
