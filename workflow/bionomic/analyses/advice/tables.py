"""The tables of the `advice` analysis."""

from bionomic.money.cost_share import COST_SHARE
from bionomic.money.uncertainty import shares_table
from bionomic.tables.declare import Column, Table


def _chance(name: str, meaning: str, label: str) -> Column:
    return Column(name, meaning, "%", minimum=0, maximum=1, draws_only=True, label=label)


def _money(name: str, meaning: str, label: str = "", interval: bool = True) -> Column:
    return Column(name, meaning, "{money}", blank=True, interval=interval, label=label)


_YEAR = Column("year", "The advice year; blank without data.", kind="integer", blank=True)
_CHANGE = Column(
    "change", "Against the year before's catch; blank if there was none.", "%", blank=True
)
_RULE = Column("rule", "The rule; see [the method](methods/advice.md).", kind="text")

ADVICE = Table(
    "advice",
    "fit and cell",
    (
        _YEAR,
        Column("quota", "The recommended rule's catch for that year.", "{biomass}", minimum=0),
        _CHANGE,
        _RULE,
        Column(
            "reason",
            "`standard` if the rule is the one that did best on real stocks; `safer` if that one "
            "risks too much; `least_risk` if every rule does; `best_value` for a fit with no "
            "doubt; `no_case` if the best rule does not clearly beat the baseline.",
            kind="text",
        ),
        Column("baseline", "The rule that gains are measured from.", kind="text"),
        _money(
            "gain",
            "The rule's `npv` less the baseline's. Money is blank without a price, and all that "
            "needs a baseline is blank without data.",
        ),
        _chance("p_gain", "Share of futures that the rule wins, ties aside.", "Chance of a gain"),
        _chance(
            "p_collapse_if_taken",
            "The rule's `p_collapse` if boats take the whole quota even at a loss.",
            "Risk if taken",
        ),
        _chance("baseline_p_collapse_if_taken", "The baseline's, likewise.", "Baseline's risk"),
        _money(
            "early_cost",
            "The most by which its discounted rent, added up, falls behind the baseline's.",
            interval=False,
        ),
        Column(
            "payback_year",
            "From this year on it is no longer behind; blank if that takes over 20 years.",
            kind="integer",
            blank=True,
        ),
        Column(
            "best_information",
            "What would most narrow the quota: `stock_size`, `growth_rate` or `depletion`.",
            kind="text",
        ),
        _chance("doubt_explained", "The share of the doubt that goes with it.", "Doubt explained"),
        COST_SHARE,
    ),
)

CATCH_OPTIONS = Table(
    "catch_options",
    "fit, cell and option",
    (
        Column("option", "The option; see [the method](methods/advice.md).", kind="text"),
        _YEAR,
        Column("catch", "Blank where it needs data or a price.", "{biomass}", blank=True),
        _CHANGE,
        _money("rent", "That year's median rent, if the whole catch is taken."),
        Column(
            "stock_over_msy",
            "Median stock over the MSY stock, a year later.",
            blank=True,
            interval=True,
            label="Stock over MSY stock, a year later",
        ),
        _chance("p_overfished", "Share of draws below the MSY stock then.", "Chance overfished"),
    ),
)

RULES = Table(
    "rules",
    "fit, cell and rule",
    (
        _RULE,
        Column("first_catch", "Its quota for the advice year.", "{biomass}", minimum=0),
        _money("npv", "Mean present value of the rent, and of the stock left.", "Present value"),
        Column(
            "p_collapse",
            "Share of futures in which, within 20 years, the stock is below a tenth of K or too "
            "small to supply the catch.",
            "%",
            minimum=0,
            maximum=1,
            label="Risk of collapse",
        ),
        Column("mean_catch", "Over those years and the futures.", "{biomass}", minimum=0),
        Column(
            "catch_variation",
            "Mean size of the yearly change in catch, over the mean catch.",
            "%",
            minimum=0,
        ),
        Column("recommended", "Whether this is the rule of `advice`.", kind="flag"),
    ),
)

UNCERTAINTY = shares_table(
    "advice_uncertainty",
    "`quota`, the catch that each draw would take in the advice year under `steady_approach`; or "
    "`rent`, that of the advised quota in that year.",
)

OUTLOOK = Table(
    "advice_outlook",
    "fit, cell and year, under the recommended rule and under the baseline",
    (
        _RULE,
        Column("year", "Calendar year; counted from 1 without data.", kind="integer"),
        Column("catch", "Median catch.", "{biomass}", minimum=0, interval=True),
        Column("stock_over_msy", "Median, at the start of the year.", minimum=0, interval=True),
    ),
)
