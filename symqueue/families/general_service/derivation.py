"""Queues whose service times are not exponential: M/G/1 by the residual service, and M/G/inf."""

from functools import partial

import sympy
from sympy import Expr, Integral, S, Sum, exp, oo

from symqueue.algebra.factorials import Factorial
from symqueue.algebra.series import summed
from symqueue.algebra.tidy import tidy
from symqueue.derivation.analysis import Analysis, Result, Rules, concluded
from symqueue.derivation.figures import Station
from symqueue.derivation.moves import L_Q, LAMBDA_EFF, L, defined, little, p, states, summing
from symqueue.derivation.shortening import LONG, shortened
from symqueue.derivation.steps import Link, Step, because, by, equation
from symqueue.families.general_service.model import GeneralService
from symqueue.notation.forms import Minus, Over, Plus, Power, Times, evaluated
from symqueue.notation.names import Notation, quantity

_W, _W_Q, _U, _RESIDUAL = map(quantity, ("W", "W_q", "utilization", "residual"))


class ServiceAnalysis(Analysis):
    """Poisson arrivals, and a service time known by its mean and standard deviation."""

    def __init__(self, model: GeneralService, notation: Notation) -> None:
        has_one_server = model.servers == 1
        super().__init__(notation, _ONE_SERVER if has_one_server else _UNLIMITED_SERVERS)
        self.model, self.n = model, self.letters.index("n")
        is_rho = has_one_server or notation.rho == "lambda/mu"
        self.load = self.letters.define(
            "rho" if is_rho else f"{notation.load} a", model.arrival_rate / model.service_rate
        )
        self.service = self.letters.real("S")
        self.stability = self.load < 1 if has_one_server else None

    def description(self, detail: str) -> Step:
        model = self.model
        servers, places = (S.One, None) if model.servers == 1 else (None, S.Zero)
        facts = {
            "arrival_rate": model.arrival_rate,
            "service_rate": model.service_rate,
            "service": self.service,
            "deviation": model.deviation if model.servers == 1 else None,
            "definition": self.letters.definitions[0],
            "stability": self.stability,
            "station": Station(servers, places, model.arrival_rate, model.service_rate) if detail == "full" else None,
        }
        return Step("general_service", facts=facts)


def _admitted_rate(queue: ServiceAnalysis) -> Result:
    return concluded(
        "admitted_rate", equation(LAMBDA_EFF, queue.model.arrival_rate, label="lambda_eff"), is_offered=True
    )


def _utilization(queue: ServiceAnalysis) -> Result:
    in_service = Times(queue.model.arrival_rate, quantity("E", queue.service))
    return concluded("busy_server", equation(_U, in_service, queue.load, label="utilization"))


def _from(queue: ServiceAnalysis, kind: str, left: Expr, named: Expr, measure: str, longest: int = LONG) -> Result:
    return concluded(kind, equation(left, named, *shortened(queue, named, longest), label=measure))


def _residual(queue: ServiceAnalysis) -> Result:
    """A service of length S adds a triangle of area S^2/2 under the graph of the time that remains."""
    model = queue.model
    square = quantity("E", Power(queue.service, 2))
    moment = Plus(model.deviation**2, Over(1, model.service_rate**2))
    named = Times(Over(model.arrival_rate, 2), moment)
    links = [
        Over(Times(model.arrival_rate, square), 2),
        Link(named, because("second_moment", moment=equation(square, moment))),
    ]
    return concluded("residual_service", equation(_RESIDUAL, *links, label="residual"), service=queue.service)


def _waiting_time(queue: ServiceAnalysis) -> Result:
    model, rho = queue.model, queue.load
    ahead = Plus(_RESIDUAL, Over(L_Q, model.service_rate))
    recurrence = equation(_W_Q, ahead, Link(Plus(_RESIDUAL, Times(rho, _W_Q)), because("little")))
    solved = _RESIDUAL / (1 - rho)
    moment = Over(Times(model.arrival_rate, quantity("E", Power(queue.service, 2))), Times(2, 1 - rho))
    value = evaluated(queue.result("residual").right)
    without_mu = value.xreplace({model.service_rate: model.arrival_rate / rho})
    closed = tidy((without_mu if model.deviation != 0 else queue.letters.in_names(value)) / (1 - rho))
    chain = equation(_W_Q, solved, Link(moment, by("residual")), closed, label="W_q")
    return concluded("pollaczek_khinchine", chain, recurrence)


def _by_little(queue: ServiceAnalysis, left: Expr, time: Expr, measure: str) -> Result:
    named = Times(queue.model.arrival_rate, time)
    if measure == "L":
        links = [
            Link(Times(queue.model.arrival_rate, queue.result("W").right), by("W")),
            Link(Plus(L_Q, queue.load), because("little")),
        ]
    else:
        links = shortened(queue, named, LONG)
    return concluded("little_number", equation(left, named, *links, label=measure))


def _poisson_law(queue: ServiceAnalysis) -> Result:
    """Thinning: an arrival of x time units ago is still there if its service takes longer than x."""
    n, x, rate = queue.n, queue.letters.real("x"), queue.model.arrival_rate
    stays = quantity("Pr", sympy.Gt(queue.service, x, evaluate=False))
    mean = equation(Times(rate, Integral(stays, (x, 0, oo))), Times(rate, quantity("E", queue.service)), queue.load)
    chain = equation(p(n), queue.load**n * exp(-queue.load) / Factorial(n), condition=states(n, 0, oo), label="p_n")
    return concluded("thinning", chain, mean, age=x, stays=stays)


def _poisson_moment(queue: ServiceAnalysis, measure: str) -> Result:
    n, a = queue.n, queue.load
    factor = n if measure == "L" else (n - a) ** 2
    series = summed(factor, a**n / Factorial(n), n, S.Zero, oo)
    total = Times(exp(-a), Sum(Times(factor, a**n / Factorial(n)), (n, 0, oo)))
    links = [
        defined(Sum(Times(factor, p(n)), (n, 0, oo))),
        Link(total, by("p_n")),
        *(
            Link(Times(exp(-a), line.right), line.reason)
            for line in summing(series, Sum(a**n / Factorial(n), (n, 0, oo)))
        ),
    ]
    return concluded(
        "mean_number", equation(quantity(measure), *links, tidy(exp(-a) * series.value), label=measure), rules=()
    )


_ONE_SERVER: Rules = {
    "lambda_eff": _admitted_rate,
    "utilization": _utilization,
    "p_0": lambda queue: _from(queue, "idle_server", p(0), Plus(1, Minus(_U)), "p_0"),
    "P_wait": lambda queue: _from(queue, "busy_found", quantity("P_wait"), _U, "P_wait"),
    "residual": _residual,
    "W_q": _waiting_time,
    "L_q": partial(_by_little, left=L_Q, time=_W_Q, measure="L_q"),
    "W": lambda queue: _from(queue, "wait_and_service", _W, Plus(_W_Q, Over(1, queue.model.service_rate)), "W", 0),
    "L": partial(_by_little, left=L, time=_W, measure="L"),
    "busy_period": lambda queue: _from(
        queue, "cycle", quantity("busy_period"), Over(1 - p(0), queue.model.arrival_rate * p(0)), "busy_period"
    ),
}
_UNLIMITED_SERVERS: Rules = {
    "p_n": _poisson_law,
    "p_0": lambda queue: concluded(
        "empty", equation(p(0), Link(queue.result("p_n").right.subs(queue.n, 0), by("p_n")), label="p_0")
    ),
    "L": partial(_poisson_moment, measure="L"),
    "Var_N": partial(_poisson_moment, measure="Var_N"),
    "L_q": lambda _: concluded("no_queue", equation(L_Q, 0, label="L_q")),
    "lambda_eff": _admitted_rate,
    "W": partial(little, measure="W"),
    "W_q": partial(little, measure="W_q"),
}
