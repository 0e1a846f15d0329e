"""What a report says of a `equilibrium` fit."""

from bionomic.fits.account import Account

ACCOUNT = Account(
    "A regression of catch per unit effort on effort, which takes every year for a steady state.",
    caveats={
        "derived_effort": "They may be an artefact: by its method, these data can't tell.",
        "falling_cpue": "Its method assumes a steady stock, and this one has been falling.",
    },
)
