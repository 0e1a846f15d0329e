"""What a report says of a `state_space` fit."""

from bionomic.fits.account import UNPINNED, Account

ACCOUNT = Account(
    "The stock follows its growth curve with random yearly shocks, the indices measure it with "
    "error, and priors supply what the data can't tell.",
    shown={"prior_summary": "The priors, and how far the data moved them"},
    caveats=UNPINNED
    | {
        "prior_r": "They lean on the prior for the growth rate.",
        "prior_K": "They lean on the prior for the stock's size.",
    },
    record="Tried on assessed stocks with real indices, this method's 95% intervals held the "
    "stock's status only 56% of the time, and its MSY 71%. Set `method: calibrated` beside it.",
)
