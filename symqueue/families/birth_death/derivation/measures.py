"""The measures of a queue: the rule for each, which of them apply to a model, and which are usual."""

from functools import partial

from sympy import oo

from symqueue.derivation.analysis import Rules
from symqueue.families.birth_death.derivation.queue import Queue
from symqueue.families.birth_death.derivation.rules import distribution, means, next_arrival, passage, shares, waiting
from symqueue.models.measures import HELPERS

RULES: Rules = {
    "p_0": distribution.empty_probability,
    "p_n": distribution.state_probability,
    "P_block": shares.blocked_share,
    "L": means.number_in_system,
    "L_q": means.number_in_queue,
    "Var_N": means.variance,
    "lambda_eff": means.admitted_rate,
    "W": partial(means.mean_time, measure="W"),
    "W_q": partial(means.mean_time, measure="W_q"),
    "utilization": means.utilization,
    "P_wait": shares.waiting_share,
    "P_abandon": shares.abandoning_share,
    "q": waiting.arrival_distribution,
    "F_Wq": waiting.waiting_time,
    "F_W": waiting.system_time,
    "T_k": next_arrival.next_arrival,
    "T_up": passage.passage_up,
    "T_down": passage.passage_down,
    "T[i,j]": passage.passage,
    "busy_period": passage.busy_period,
}


def applicable(queue: Queue) -> list[str]:
    """The measures that a queue has, by their keys in the catalogue."""
    has_times = waiting.has_waiting_times(queue)
    has = {
        "P_block": queue.capacity is not oo,
        "utilization": queue.servers is not oo,
        "P_abandon": queue.model.abandonment_rate is not None,
        "T_k": next_arrival.has_next_arrival(queue),
        **dict.fromkeys(("F_W", "F_Wq", "W_95", "Wq_95"), has_times),
    }
    return [name for name in (*RULES, "W_95", "Wq_95") if name not in HELPERS and has.get(name, True)]


def usual(queue: Queue) -> tuple[str, ...]:
    """What is derived when no measure is named."""
    model = queue.model
    is_kendall, waits = model.arrival_rate is not None, queue.has_queue and not model.is_general
    wanted = {
        "p_0": True,
        "p_n": True,
        "P_block": queue.rates.turned_away != 0,
        "P_wait": waits and is_kendall and queue.servers != 1,
        "L": True,
        "L_q": waits,
        "lambda_eff": not (queue.is_poisson and queue.capacity is oo),
        "W": True,
        "W_q": waits,
        "P_abandon": model.abandonment_rate is not None and waits,
        "utilization": is_kendall and queue.servers is not oo,
    }
    return tuple(name for name, is_wanted in wanted.items() if is_wanted)
