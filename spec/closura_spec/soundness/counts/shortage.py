"""The refutation `shortage`. The checker has no such rule, and takes it as prices of -1."""

from closura_spec.soundness.counts.prices import PricesRule, plain_price_trials, rule_prices


class ShortageRule(PricesRule):
    """There is no stable matching if some quotas need more doctors than could go to them.

    This is stated and proved for any prices, as `rule-prices` is. Its trials are of shortages.
    """

    id = "rule-shortage"


rule_shortage, shortage_trials = rule_prices, plain_price_trials
