from itertools import product

import sympy

from symqueue.algebra.order import Order

c, T, K = sympy.symbols("c T K", positive=True, integer=True)


def ranking(order):
    return [order.decide(low, high) for low, high in ((c, K), (T - 1, K), (c, T - 1), (sympy.S(3), T))]


def test_the_alternatives_cover_each_point_once_and_answer_truly_there():
    orders, waiting = [], [Order([c, T, K], [], {})]
    while waiting:
        order = waiting.pop()
        orders.append((order, ranking(order)))
        waiting += order.alternatives()
    for values in product(range(1, 6), repeat=3):
        point = dict(zip((c, T, K), values, strict=True))
        fitting = [answers for order, answers in orders if all(fact.subs(point) for fact in order.assumed)]
        assert fitting == [[values[0] <= values[2], values[1] - 1 <= values[2], values[0] < values[1], values[1] >= 3]]


def test_values_overrule_the_usual_order_and_nothing_provable_is_assumed():
    order = Order([c, K], [], {c: sympy.S(5), K: sympy.S(2)})
    assert [order.decide(c, K), order.decide(sympy.S.Zero, K - 1), order.decide(K, c + 1)] == [False, True, True]
    assert order.assumed == [sympy.Lt(K, c)]
