import random

from symqueue.algebra.elimination.graph import closed_classes, search
from symqueue.algebra.elimination.tearing import tear


def random_graph(seed):
    rng = random.Random(seed)
    count = rng.randint(1, 9)
    return [rng.sample(range(count), min(count, rng.randint(0, 2))) for _ in range(count)]


def test_a_closed_class_is_a_set_that_each_of_its_states_reaches_exactly():
    for graph in map(random_graph, range(300)):
        reach = [frozenset(search(graph, [state])) for state in range(len(graph))]
        expected = {states for states in reach if all(reach[state] == states for state in states)}
        assert closed_classes(graph) == sorted(map(sorted, expected))


def test_a_long_path_needs_no_recursion():
    assert closed_classes([[state + 1] for state in range(5000)] + [[]]) == [[5000]]


def test_each_pivot_of_a_tearing_has_one_new_unknown():
    for graph in map(random_graph, range(100)):
        equations = [{state, *targets} for state, targets in enumerate(graph)]
        plan = tear(equations, [0])
        known = set(plan.kept)
        for index, unknown in plan.pivots:
            assert equations[index] - known == {unknown}
            known.add(unknown)
        assert known == set(range(len(graph)))
