"""The best purchases and efforts in each of many short periods, by a search that assumes nothing
of their pattern. Growth is Schaefer's, and the gradient comes from complex steps on each period."""

import numpy as np
from scipy.optimize import minimize


def search(r, K, q, price, cost, rate, capital_cost, wear, stock, capacity, times):
    """Returns the present value, and by period the purchases and the stock.

    After the last period the fishery is worth nothing, so `times` must run until that is no matter.
    """
    steps, scale = np.diff(times), price * K
    kept, at_start = np.exp(-wear * steps), np.exp(-rate * times[:-1])
    in_use = -np.expm1(-wear * steps) / (wear * steps) if wear else 1 + 0 * steps
    at_middle, n = at_start * np.exp(-rate * steps / 2), steps.size

    def period(x, f, h):
        """The logistic curve at a constant fishing rate: the next stock, and the catch."""
        net = r - f + 1e-13
        grown = 1 + r * x * np.expm1(net * h) / net
        return x * np.exp(net * h) / grown, f * np.log(grown) / r

    def run(controls):
        bought, used = controls[:n], controls[n:]
        z, x = np.empty(n), np.empty(n + 1)
        x[0], boats = stock / K, q * capacity
        for t in range(n):
            z[t] = boats + bought[t]
            boats = z[t] * kept[t]
            x[t + 1] = period(x[t], used[t] * z[t] * in_use[t], steps[t])[0]
        return bought, used, z, x

    def loss(controls):
        bought, used, z, x = run(controls)
        f = used * z * in_use
        by_x, by_f = period(x[:-1] + 1e-20j, f, steps), period(x[:-1], f + 1e-20j, steps)
        (next_x, catch_x), (next_f, catch_f) = (np.imag(both) * 1e20 for both in (by_x, by_f))
        outlay, price_of_boats = cost / (q * scale) * steps, capital_cost / (q * scale) * at_start
        value = at_middle @ (by_x[1].real - outlay * f) - price_of_boats @ bought
        fish = boat = 0.0
        per_f, per_z = np.empty((2, n))
        for t in reversed(range(n)):
            per_f[t] = at_middle[t] * (catch_f[t] - outlay[t]) + fish * next_f[t]
            per_z[t] = boat = per_f[t] * used[t] * in_use[t] + boat * kept[t]
            fish = at_middle[t] * catch_x[t] + fish * next_x[t]
        return -value, -np.append(per_z - price_of_boats, per_f * z * in_use)

    # Late periods count for little, so their controls are scaled up.
    size = np.append(0.05 * r**0.5 / np.sqrt(at_start), 1 / np.sqrt(at_start * steps))

    def scaled(y):
        value, slope = loss(y * size)
        return value, slope * size

    start = np.append(np.full(n, 0.3 * r * wear) * steps, np.ones(n)) / size
    bounds = [(0, None)] * n + [(0, 1 / s) for s in size[n:]]
    options = {"maxiter": 1500, "ftol": 1e-13, "gtol": 1e-11, "maxcor": 30}
    found = minimize(scaled, start, jac=True, bounds=bounds, method="L-BFGS-B", options=options)
    bought, _, _, x = run(found.x * size)
    return -found.fun * scale, bought / q, x * K
