"""Queues worked out state by state in mpmath, from rates written as Python functions. No product code is used."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from math import inf

import mpmath

mp = mpmath.mp.clone()
mp.dps = 45
TINY = mp.mpf(10) ** -36


def real(value):
    value = Fraction(str(value))
    return mp.mpf(value.numerator) / value.denominator


@dataclass(frozen=True)
class BruteForce:
    birth: object
    death: object
    servers: float = 1
    capacity: float = inf
    patience: object = 0

    @cached_property
    def probabilities(self):
        weights = [mp.one]
        while len(weights) <= self.capacity and self.birth(len(weights) - 1) > 0:
            weights.append(weights[-1] * self.birth(len(weights) - 1) / self.death(len(weights)))
            if self.capacity == inf and len(weights) > 20 and weights[-1] < TINY * TINY**0.25 * max(weights):
                break
        total = mp.fsum(weights)
        return [weight / total for weight in weights]

    @property
    def states(self):
        return range(len(self.probabilities))

    def mean(self, reward):
        return mp.fsum(reward(n) * p for n, p in enumerate(self.probabilities))

    def admitted(self, n):
        return self.birth(n) if 0 <= n < self.capacity else mp.zero

    def leaving(self, n):
        return self.death(n) if n >= 1 else mp.zero

    def p(self, n):
        return self.probabilities[int(n)] if 0 <= n < len(self.probabilities) else mp.zero

    def q(self, n):
        return self.admitted(n) * self.p(n) / self.measures["lambda_eff"]

    @cached_property
    def measures(self):
        c, rate, offered = self.servers, self.mean(self.admitted), self.mean(self.birth)
        number, queue = self.mean(lambda n: n), self.mean(lambda n: max(n - c, 0))
        return {
            "p_0": self.p(0),
            "L": number,
            "L_q": queue,
            "Var_N": self.mean(lambda n: (n - number) ** 2),
            "lambda_eff": rate,
            "W": number / rate,
            "W_q": queue / rate,
            "utilization": self.mean(lambda n: min(n, c)) / c,
            "P_wait": self.mean(lambda n: self.admitted(n) * (n >= c)) / rate,
            "P_block": self.mean(lambda n: self.birth(n) * (n == self.capacity)) / offered,
            "P_abandon": self.mean(lambda n: self.patience * max(n - c, 0)) / offered,
            "busy_period": self.down(1),
        }

    @cache  # noqa: B019
    def done_by(self, t, with_service):
        """Follow one customer down the queue, in steps of a Poisson clock that is faster than any event."""
        service, clock = self.death(1), self.death(1) * (1 if self.servers == inf else self.servers)
        # Place 0 is done, place 1 is in service, and place i + 1 is ith in the queue.
        places = [mp.zero] * (len(self.states) + 3)
        for n in self.states:
            places[int(max(n - self.servers + 1, 0)) + 1] += self.q(n)
        total, weight, tick = mp.zero, mp.exp(-clock * t), 0
        while tick <= clock * t or weight > TINY:
            total += weight * (places[0] + places[1] * (not with_service))
            served = places[1] * service / clock
            places = [places[0] + served, places[1] - served + places[2], *places[3:], mp.zero]
            tick += 1
            weight *= clock * t / tick
        return total

    def next_arrival(self, k):
        """Integrate the mean number still in service over the time of the next arrival."""
        arrival, service = self.birth(0), self.death(1)
        return mp.quad(lambda t: k * mp.exp(-service * t) * arrival * mp.exp(-arrival * t), [0, 1, 10, mp.inf])

    def up(self, k):
        time = mp.zero
        for n in range(int(k) + 1):
            time = (1 + self.leaving(n) * time) / self.birth(n)
        return time

    def down(self, k):
        time = mp.zero
        for n in reversed(
            range(int(k), len(self.states) + 40 * (self.capacity == inf and self.birth(len(self.states)) > 0))
        ):
            time = (1 + self.admitted(n) * time) / self.death(n)
        return time

    def passage(self, start, end):
        start, end = int(start), int(end)
        return mp.fsum(map(self.up, range(start, end))) + mp.fsum(map(self.down, range(end + 1, start + 1)))

    @cache  # noqa: B019
    def transient(self, t):
        """The distribution at a small time t, by the Taylor series, from a start that is not the steady state."""
        last = int(min(self.capacity, 14))
        term = [mp.one / (n + 2) ** 2 for n in range(last + 1)]
        total = term
        for order in range(1, 60):
            padded = [0, *term, 0]
            flows = (
                self.admitted(n - 1) * padded[n]
                - (self.admitted(n) + self.leaving(n)) * padded[n + 1]
                + (self.leaving(n + 1) * padded[n + 2] if n < last else 0)
                for n in range(last + 1)
            )
            term = [flow * t / order for flow in flows]
            total = [a + b for a, b in zip(total, term, strict=True)]
        return total


def kendall(name, values):
    """The rates that a Kendall string stands for."""
    v = {key: real(value) for key, value in values.items()}
    fields = [*name.removesuffix("+M").split("/")[2:], "", ""][:3]
    c, room, sources = (inf if f in ("", "inf") else int(values.get(f, f)) for f in fields)
    patience = v.get("theta", 0)
    return BruteForce(
        lambda n: v["lambda"] * (1 if sources == inf else sources - n),
        lambda n: min(n, c) * v["mu"] + max(n - c, 0) * patience,
        c,
        min(room, sources),
        patience,
    )
