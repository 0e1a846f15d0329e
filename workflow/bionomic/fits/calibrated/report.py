"""What a report says of a `calibrated` fit."""

from bionomic.fits.account import UNPINNED, Account

ACCOUNT = Account(
    "The stock follows a growth curve whose productivity shifts, and a catch rate may bend, drift "
    "and wander. The priors, and an allowance for what the model still misses, were learned from "
    "fully assessed stocks.",
    shown={"prior_summary": "The priors, and how far the data moved them"},
    caveats=UNPINNED
    | {
        "family": "Naming the kind of fish, with `family` or `resilience`, would narrow them.",
        "fished_before": "It would help to say, with `fished_before`, how hard the stock was "
        "fished before the data begin.",
    },
)
