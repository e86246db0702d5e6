"""The model in words and pictures: its assumptions, its rates, and why they are what they are."""

from sympy import S, oo

from symqueue.derivation.figures import Station
from symqueue.derivation.moves import states
from symqueue.derivation.steps import Step, equation
from symqueue.families.birth_death.derivation.queue import Queue
from symqueue.families.birth_death.derivation.rates.diagrams import ladder
from symqueue.families.birth_death.derivation.sections.clocks import earliest_clock, race
from symqueue.notation.forms import Over
from symqueue.notation.names import quantity


def description(queue: Queue, detail: str, with_diagram: bool, with_clocks: bool) -> Step:
    model = queue.model
    facts = {
        "state": queue.n,
        "is_general": model.is_general,
        "servers": None if model.servers is oo else model.servers,
        "capacity": None if queue.capacity is oo else queue.capacity,
        "has_queue": queue.has_queue,
        "arrival_rate": model.arrival_rate,
        "service_rate": model.service_rate,
        "abandonment_rate": model.abandonment_rate,
        "sources": model.sources,
        "constraints": queue.constraints,
        "station": _station(queue) if detail == "full" else None,
        "diagram": ladder(queue.rates) if with_diagram else None,
    }
    reasons = (_why_these_rates(queue, with_clocks),) if detail == "full" else ()
    return Step("queue", () if model.is_general else queue.rate_equations(), facts, reasons, name="rates")


def _station(queue: Queue) -> Station | None:
    model = queue.model
    if model.arrival_rate is None or model.service_rate is None:
        return None
    places = S.Zero if not queue.has_queue else None if queue.capacity is oo else queue.capacity - model.servers
    return Station(
        None if model.servers is oo else model.servers,
        places,
        model.arrival_rate if model.sources is None else model.birth,
        model.service_rate,
        model.abandonment_rate if queue.has_queue else None,
        loses=queue.capacity not in (oo, model.sources),
    )


def _why_these_rates(queue: Queue, with_clocks: bool) -> Step:
    n, model, letters = queue.n, queue.model, queue.letters
    birth, death = queue.rate_in("lambda", n), queue.rate_in("mu", n)
    has_several = model.service_rate is not None and (model.servers != 1 or model.sources or model.abandonment_rate)
    earliest = earliest_clock(letters, queue.letters.start(queue.n), model.service_rate) if has_several else None
    inner = states(n, 1, queue.capacity - 1)
    jumps = tuple(
        equation(quantity("r", n, n + step), Over(rate, birth + death), condition=inner)
        for step, rate in ((1, birth), (-1, death))
    )
    facts = {
        "earliest": earliest if with_clocks else None,
        "rates": (birth, death),
        "race": _race_of_rates(queue) if with_clocks else None,
        "state": n,
        "capacity": None if queue.capacity is oo else queue.capacity,
    }
    return Step("jump_chain", jumps if queue.capacity != 1 else (), facts)


def _race_of_rates(queue: Queue) -> Step:
    """An arrival against a service; or a birth against a death, in the states where both clocks run."""
    n, model, letters = queue.n, queue.model, queue.letters
    if model.arrival_rate is not None and model.service_rate is not None:
        return race(letters, model.arrival_rate, model.service_rate)
    if queue.capacity == 1:  # no state has both, so take the only two rates that there are
        return race(letters, queue.rate_in("lambda", S.Zero), queue.rate_in("mu", S.One))
    birth, death = queue.rate_in("lambda", n), queue.rate_in("mu", n)
    depends_on_state = birth.has(n) or death.has(n)
    return race(letters, birth, death, states(n, 1, queue.capacity - 1) if depends_on_state else None)
