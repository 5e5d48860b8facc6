"""The rules in force for one problem, and what each unit of them costs."""

from functools import cached_property

from portal.engine.forms import Forms, Price, Tier
from portal.engine.index import Index
from portal.engine.problem import RuleSetting
from portal.engine.rules.catalogue import ALWAYS_HARD, RULES
from portal.engine.rules.rule import Rule, SettableRule
from portal.engine.schedule import Verdict

Score = tuple[int, ...]  # one number for each `Tier`; the smaller tuple is the better schedule


class Rulebook:
    def __init__(self, index: Index) -> None:
        self.index = index
        problem = index.problem
        chosen = {name: problem.rules.get(name, self._preset(rule)) for name, rule in RULES.items()}
        self.settings: dict[str, RuleSetting] = {
            name: value for name, value in chosen.items() if value != "off"
        }
        self.prices: dict[Rule, Price] = dict.fromkeys(ALWAYS_HARD, Price(Tier.HARD))
        for name, value in self.settings.items():
            if value == "hard":
                self.prices[RULES[name]] = Price(Tier.HARD)
            elif isinstance(value, int) and value:
                self.prices[RULES[name]] = Price(Tier.COST, value)
        self.is_repair = bool(problem.previous) and "moves" not in problem.rules
        if self.is_repair:
            self.prices[RULES["moves"]] = Price(Tier.MOVES)
        if problem.preset == "recommended":
            # A reader of the result must see that a rule which is on by default was switched off.
            self.settings |= {
                name: "off" for name, rule in RULES.items() if chosen[name] == "off" != rule.default
            }
            if "seniority" not in problem.rules and any(each.seniority for each in problem.activities):
                self._put_seniority_first()

    def _preset(self, rule: SettableRule) -> RuleSetting:
        problem = self.index.problem
        return rule.recommended_for(problem) if problem.preset == "recommended" else rule.default

    def _put_seniority_first(self) -> None:
        """The result states a weight, the next power of ten above all other costs; the search uses a tier."""
        self.settings["seniority"] = 10 ** len(str(self._state_all().cost_ceiling()))
        self.prices[RULES["seniority"]] = Price(Tier.SENIORITY)

    def _state_all(self) -> Forms:
        forms = Forms(self.index)
        for rule, price in self.prices.items():
            rule.state(forms, price)
        return forms

    @cached_property
    def forms(self) -> Forms:
        return self._state_all()

    def weight(self, name: str) -> int:
        setting = self.settings.get(name, 0)
        return setting if isinstance(setting, int) else 0

    def score(self, verdict: Verdict) -> Score:
        totals = [0] * len(Tier)
        totals[Tier.UNPLACED] = verdict.total - verdict.placed
        prices = {rule.name: price for rule, price in self.prices.items()}
        for violation in verdict.violations:
            price = prices.get(violation.rule, Price(Tier.HARD))
            totals[price.tier] += price.weight * violation.units
        return tuple(totals)

    def cost(self, score: Score) -> int:
        return score[Tier.SENIORITY] * self.weight("seniority") + score[Tier.COST]
