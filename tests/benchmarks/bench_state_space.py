"""Effective draws per CPU second of the state-space fit and of JAGS, on one model and series.

Both are measured alike: by how much a posterior median varies between replicates, which are
whole default fits for us (peels and tables included) and stretches of one chain for JAGS.
JAGS gets the model in two forms, and the better one counts.
"""

import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from bionomic.data.series import Series
from bionomic.fits.state_space.estimator import StateSpace, fit

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
from simulated_indices import ALBACORE_PRIORS as PRIORS

TARGET, REPLICATES = 100, 40
QUANTITIES = ("r", "K", "q", "msy", "stock_over_msy", "process_sd", "observation_sd")
MODEL = """model {{
  {priors}
  level ~ dunif(-20, 20)
  x[1] <- log(initial_depletion)
  for (t in 2:years) {{
    P[t] <- exp(x[t-1])
    expected[t] <- log(max(P[t] + r * P[t] * (1 - P[t]) - catch[t-1] / K, 0.001))
    {step}
  }}
  for (t in 1:years) {{ index[t] ~ dnorm(level + x[t], pow(observation_sd, -2)) }}
  q <- exp(level) / K
  msy <- r * K / 4
  stock_over_msy <- 2 * exp(x[years])
}}
"""
FORMS = {  # each year's step, and the number of iterations
    "states": ("x[t] ~ dnorm(expected[t], pow(process_sd, -2))", 240_000),
    "shocks": ("z[t] ~ dnorm(0, 1)\n x[t] <- expected[t] + process_sd * z[t]", 60_000),
}


def simulated():
    """23 years of a stock fished from K to a third of it, much as South Atlantic albacore was."""
    rng = np.random.default_rng(1)
    stock, rates = [270.0], np.linspace(0.07, 0.24, 23) * rng.lognormal(0, 0.2, 23)
    for rate in rates[:-1]:
        stock.append(stock[-1] * (1 + 0.28 * (1 - stock[-1] / 270) - rate) * rng.lognormal(0, 0.04))
    catch, index = rates * stock, 0.22 * np.array(stock) * rng.lognormal(0, 0.12, 23)
    return Series(1967 + np.arange(23), catch, catch / index, {"index": index})


def jags_files(series, step, iterations, model):
    priors = (
        f"{k} ~ dlnorm({np.log(p['median'])}, {p['log_sd'] ** -2})" for k, p in PRIORS.items()
    )
    data = {"catch": series.catch, "index": np.log(series.cpue)}
    data |= {f"{name}_cv": cv for name, cv in series.cv.items()}
    script = (
        "model in model.txt",
        "data in data.txt",
        "compile, nchains(1)",
        "parameters in start.txt",
        "initialize",
        "adapt 1000",
        "update 1000",
        *(f"monitor {name}, thin(5)" for name in QUANTITIES),
        f"update {iterations}",
        "coda *",
        "exit\n",
    )
    return {
        "model.txt": model.format(priors="\n".join(priors), step=step),
        "data.txt": f"years <- {series.year.size}\n"
        + "".join(f"{name} <- c({', '.join(map(str, x))})\n" for name, x in data.items()).replace(
            "nan", "NA"
        ),
        "start.txt": "r <- 0.3\nK <- 350\nlevel <- 4\nprocess_sd <- 0.05\n"
        '".RNG.name" <- "base::Mersenne-Twister"\n".RNG.seed" <- 1\n',
        "script.txt": "\n".join(script),
    }


def run_jags(series, step, iterations, model=MODEL):
    """Draws by quantity, and the CPU seconds that they took."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, text in jags_files(series, step, iterations, model).items():
            (folder / file).write_text(text)
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        subprocess.run(["jags", "script.txt"], cwd=folder, check=True, capture_output=True)
        seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
        values = np.loadtxt(folder / "CODAchain1.txt")[:, 1]
        rows = map(str.split, (folder / "CODAindex.txt").read_text().splitlines())
        return {name: values[int(first) - 1 : int(last)] for name, first, last in rows}, seconds


def speed(medians, posterior, seconds):
    """The worst quantity and its effective draws a second. At n draws, var F(median) = 1/4n."""
    sizes = {}
    for name in QUANTITIES:
        ranks = np.searchsorted(posterior[name], medians[name]) / posterior[name].size
        sizes[name] = REPLICATES / (4 * ranks.var(ddof=1))
    worst = min(sizes, key=sizes.get)
    said = f"{sizes[worst]:,.0f} effective draws of {worst} in {seconds:.1f} CPU s"
    return sizes[worst] / seconds, said


def main() -> bool:
    if not shutil.which("jags"):
        print("JAGS is not installed (Debian's `jags`), so there is nothing to compare with.")
        return False
    series, start = simulated(), time.process_time()
    fits = [fit(series, StateSpace(priors=PRIORS), seed) for seed in range(REPLICATES)]
    seconds = time.process_time() - start
    runs = {form: run_jags(series, *details) for form, details in FORMS.items()}
    posterior = {k: np.sort(np.hstack([run[k] for run, _ in runs.values()])) for k in QUANTITIES}

    estimates = {name: np.array([f.estimates[name] for f in fits]) for name in QUANTITIES}
    ours, said = speed({name: x[:, 0] for name, x in estimates.items()}, posterior, seconds)
    print(f"state_space, {REPLICATES} whole fits: {said}, {ours:,.0f} a second")
    best, reference = 0, {}
    for form, (draws, seconds) in runs.items():
        medians = {k: np.median(x.reshape(REPLICATES, -1), axis=1) for k, x in draws.items()}
        theirs, said = speed(medians, posterior, seconds)
        if theirs > best:
            best, reference = theirs, draws
        print(f"JAGS, sampling the {form}: {said}, {theirs:,.0f} a second")
    print(f"{ours / best:.0f} times the better JAGS (target: {TARGET})")

    fewest = min(c.value for f in fits for c in f.diagnostics if c.check == "effective_sample_size")
    print(f"least effective sample size of a fit: {fewest:,.0f} (target: 4,000)")
    ratios = [
        estimates[k].mean(0) / np.quantile(x, [0.5, 0.025, 0.975]) for k, x in reference.items()
    ]
    middle, *ends = np.abs(np.array(ratios) - 1).max(axis=0)
    print(f"from JAGS: medians within {middle:.1%} (target: 3%), ends {max(ends):.1%} (target: 8%)")
    return ours >= TARGET * best and fewest >= 4000 and middle < 0.03 and max(ends) < 0.08


if __name__ == "__main__":
    sys.exit(not main())
