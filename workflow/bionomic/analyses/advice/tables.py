"""The tables of the `advice` analysis."""

from bionomic.money.cost_share import COST_SHARE
from bionomic.money.uncertainty import shares_table
from bionomic.tables.declare import Column, Table


def _chance(name: str, meaning: str, label: str) -> Column:
    return Column(name, meaning, "%", minimum=0, maximum=1, draws_only=True, label=label)


def _share(name: str, meaning: str) -> Column:
    return Column(name, meaning, "%", minimum=0, maximum=1)


def _amount(name: str, meaning: str) -> Column:
    return Column(name, meaning, "{biomass}", minimum=0, blank=True)


def _money(name: str, meaning: str, label: str = "", interval: bool = True) -> Column:
    return Column(name, meaning, "{money}", blank=True, interval=interval, label=label)


def _effort(name: str, meaning: str) -> Column:
    return Column(name, meaning, "{effort}", minimum=0, blank=True)


_EFFORT = _effort(
    "effort", "The catch over the year's median catch rate; blank if the data have no real effort."
)
_YEAR = Column("year", "The advice year; blank without data.", kind="integer", blank=True)
_CHANGE = Column(
    "change", "From `last_quota`, or the previous year's catch; blank if none.", "%", blank=True
)
_RULE = Column("rule", "The rule; see [the method](methods/advice.md).", kind="text")

ADVICE = Table(
    "advice",
    "fit and cell",
    (
        _YEAR,
        Column(
            "quota",
            "The recommended rule's catch for that year. Under `control: effort`, it is what the "
            "advised effort is expected to take.",
            "{biomass}",
            minimum=0,
        ),
        _amount("rounded_quota", "The brief's quota: to two or three figures, within its limits."),
        _CHANGE,
        _amount("changed_from", "The amount that `change` is measured from."),
        _EFFORT,
        _effort("rounded_effort", "The brief's limit, under `control: effort`."),
        Column("effort_change", "From `effort_changed_from`; blank if none.", "%", blank=True),
        _effort("effort_changed_from", "`last_effort`, or that of the last year of the data."),
        Column(
            "lease_price",
            "What a unit of this quota would fetch for a year: its median rent, or 0 at a loss.",
            "{money}/{biomass}",
            blank=True,
        ),
        _RULE,
        Column(
            "reason",
            "`standard` if the procedure keeps within `max_risk`; `safer` if it was made more "
            "cautious, and then does; `least_risk` if the risk is above it even so; `chosen` for a "
            "`rule` of yours.",
            kind="text",
        ),
        Column(
            "caution",
            "The procedure's factor on the quota for a risk above `max_risk`; 1 if there is none.",
            blank=True,
        ),
        _amount("model_quota", "The procedure's part from the fit; blank under another rule."),
        _amount("trend_quota", "The part from the last quota and the index; blank without data."),
        _amount("biological_quota", "The quota under `target: msy`; blank if there is no price."),
        Column(
            "money_weight",
            "0 if the price and the cost were not allowed to move the quota; otherwise 1.",
            blank=True,
        ),
        Column("limit", "`cut` or `rise`, if the quota stands at that limit.", kind="text"),
        Column(
            "held_by",
            "What set that [limit](methods/advice.md#limits-on-the-yearly-change): `rise` or `cut` "
            "for the yearly limit itself, or `risk`, `low_stock`, `low_index`, `falling_index`, "
            "`old_index`, `no_index`, `reopening` or `floor`.",
            kind="text",
        ),
        Column(
            "warning", "A given amount, or a quota, that is too large for the stock.", kind="text"
        ),
        Column("slip", "Which that is: `interim_catch`, `quota` or `proposed`.", kind="text"),
        Column("target_over_msy", "The procedure's median target stock, over the MSY stock."),
        _chance(
            "p_overfished",
            "Share of draws whose latest stock is below the MSY stock.",
            "Chance overfished",
        ),
        _chance(
            "p_overfishing",
            "Share whose last harvest rate is above that at MSY.",
            "Chance of overfishing",
        ),
        Column("baseline", "The rule that gains are measured from.", kind="text"),
        _money(
            "gain",
            "The rule's `npv` less the baseline's. Money is blank without a price, and all that "
            "needs a baseline is blank without data.",
        ),
        _chance("p_gain", "Share of futures with a gain, without ties.", "Chance of a gain"),
        Column(
            "faster_rule", "The better of the two rules that approach the optimum.", kind="text"
        ),
        _money("faster_gain", "That rule's `npv` less the recommended rule's.", interval=False),
        _chance("p_collapse_if_taken", "The recommended rule's `p_collapse`.", "Risk of collapse"),
        _chance("baseline_p_collapse_if_taken", "The baseline's `p_collapse`.", "Baseline's risk"),
        _share("p_collapsed", "Share of futures that start below a tenth of K."),
        _share("p_recovery", "Share of futures at or above the MSY stock in the 20th year."),
        Column(
            "recovery_year",
            "The first year with half of the futures at or above the MSY stock; blank if none.",
            kind="integer",
            blank=True,
        ),
        _money(
            "early_cost",
            "The largest shortfall of the rule's cumulative discounted rent from the baseline's.",
            interval=False,
        ),
        Column(
            "payback_year",
            "The year from which that shortfall is recovered; blank if that takes over 20 years.",
            kind="integer",
            blank=True,
        ),
        Column(
            "best_information",
            "What would most reduce the uncertainty: `stock_size`, `growth_rate` or `depletion`.",
            kind="text",
        ),
        _chance(
            "doubt_explained", "The share of the variance that it explains.", "Share explained"
        ),
        Column(
            "best_to_give",
            "Which would narrow the advice more: an earlier assessment's `stock_over_msy`, or the "
            "`max_age`.",
            kind="text",
        ),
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
        _EFFORT,
        Column("jobs", "The `crew` of `accounts`, scaled by effort.", minimum=0, blank=True),
        _money("wages", "The crew's share of that year's revenue.", interval=False),
        _money("rent", "That year's median rent, if the whole catch is taken."),
        _money("profit", "That rent less `fixed_cost`."),
        Column(
            "stock_over_msy",
            "Median stock over the MSY stock, a year later.",
            blank=True,
            interval=True,
            label="Stock over MSY stock, a year later",
        ),
        _chance("p_overfished", "Share of draws below the MSY stock then.", "Chance overfished"),
        Column(
            "stock_over_msy_if_held",
            "The same after five years of that catch; under `control: effort`, of that effort.",
            blank=True,
            interval=True,
            label="Stock over MSY stock, if held five years",
        ),
        _chance(
            "p_overfished_if_held", "Share below the MSY stock then.", "Chance overfished then"
        ),
        _chance(
            "p_collapse", "As in `rules`. A proposed catch is taken every year.", "Risk of collapse"
        ),
    ),
)

RULES = Table(
    "rules",
    "fit, cell and rule",
    (
        _RULE,
        Column("first_catch", "Its quota for the advice year.", "{biomass}", minimum=0),
        _money(
            "npv",
            "Mean present value of the rent and of the stock left; boats never fish at a loss.",
            "Present value",
        ),
        Column(
            "p_collapse",
            "Share of futures in which, within 20 years, the stock is below a tenth of K or too "
            "small to supply the catch, if every quota is taken in full.",
            "%",
            minimum=0,
            maximum=1,
            label="Risk of collapse",
        ),
        Column("mean_catch", "Mean over 20 years and all futures.", "{biomass}", minimum=0),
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
    "`rent`, the rent of the advised quota in that year.",
)

OUTLOOK = Table(
    "advice_outlook",
    "fit, cell and year, under the recommended rule and under the baseline",
    (
        _RULE,
        Column("year", "Calendar year; counted from 1 without data.", kind="integer"),
        Column(
            "catch",
            "Median catch, with quotas taken in full.",
            "{biomass}",
            minimum=0,
            interval=True,
        ),
        Column("stock_over_msy", "Median, at the start of the year.", minimum=0, interval=True),
    ),
)

ASSUMPTIONS = Table(
    "assumptions",
    "alternative to what the lead `calibrated` fit assumed; at the advice's central cell",
    (
        Column("key", "A key of the fit.", kind="text"),
        Column("value", "A value that it might well have; blank to leave it out.", kind="text"),
        Column("assumed", "The `max_age` that the fit's prior stands for.", blank=True),
        _amount("quota", "The quota with that value, from a rough fit: good to about 5%."),
        _effort("effort", "The effort, under `control: effort`."),
    ),
)
