"""Ten times the rows should take about ten times the time, in each layout."""

import io
import sys
import time

from measure import held

from bionomic import read_data


def by_month(fleets):
    rows = (
        f"{year}-{month:02}-01,f{fleet},{9 + fleet + month},{1 + year % 7},12.5"
        for year in range(1950, 2000)
        for month in range(1, 13)
        for fleet in range(fleets)
    )
    return "\n".join(["Date,Fleet,Catch,Effort,Price", *rows])


def in_columns(fleets):
    header = "".join(f",Catch gear {n},Effort gear {n}" for n in range(fleets))
    rows = (
        f"{y}" + "".join(f",{9 + n},{1 + (y + n) % 7}" for n in range(fleets))
        for y in range(1600, 2000)
    )
    return "\n".join([f"Year{header}", *rows])


def commented(size):
    return "year,catch,effort\n" + "#1900,1,1\n" * 500 * size + "2000,1,2\n2001,2,3\n"


def seconds(text):
    began = time.process_time()
    read_data(io.StringIO(text))
    return time.process_time() - began


def main():
    seconds(by_month(2))
    verdicts = []
    for layout in (by_month, in_columns, commented):
        small, large = (min(seconds(layout(size)) for _ in range(2)) for size in (30, 300))
        verdicts.append(
            held(f"{layout.__name__}, {small:.2f} s and {large:.2f} s", large / small, 12, " x")
        )
    return all(verdicts)


if __name__ == "__main__":
    sys.exit(not main())
