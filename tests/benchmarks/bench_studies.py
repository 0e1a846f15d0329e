"""The shipped studies from cold, and again with nothing to do."""

import sys
import tempfile

from measure import RUN, held, measure


def main():
    verdicts = []
    for name, scenarios, limit in (("tuna", ["scenarios/tuna.yaml"], 30), ("all studies", [], 90)):
        with tempfile.TemporaryDirectory() as results:
            command = [*RUN, *scenarios, "--results", results]
            seconds, memory = measure(command)
            verdicts += [
                held(f"{name}, from cold", seconds, limit, " s"),
                held(f"{name}, largest process", memory, 400, " MB"),
                held(f"{name}, nothing to do", measure(command)[0], 1, " s"),
            ]
            if not scenarios:
                plain = [sys.executable, "-m", "snakemake", "-c2", "--config", f"results={results}"]
                verdicts.append(held("the same by plain snakemake", measure(plain)[0], 3, " s"))
    return all(verdicts)


if __name__ == "__main__":
    sys.exit(not main())
