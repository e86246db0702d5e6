"""The ways round an elimination: detailed balance, and a product form."""

from math import factorial

import sympy
from sympy import Expr

from symqueue.algebra.elimination.field import Ratio
from symqueue.algebra.elimination.graph import restricted, search
from symqueue.derivation.first_step import total_rate
from symqueue.derivation.steps import Equation, Step, equation
from symqueue.families.chains.derivation.argument.board import Board
from symqueue.families.chains.derivation.argument.regions import links
from symqueue.families.chains.derivation.argument.room import LINE, width
from symqueue.families.chains.derivation.written import written
from symqueue.notation.forms import Over, Power, Times
from symqueue.notation.names import quantity


def detailed_balance_step(board: Board) -> Step:
    """The argument for a reversible chain."""
    states, ratios = board.space.recurrent, board.exact.reversible or {}
    listed = len(states) <= board.allowance.equations
    if listed:
        pairs, products, others = _link_by_link(board, ratios)
    else:
        pairs, products, others = _by_region(board), list(filter(None, [product_formula(board, ratios)])), []
    facts = {
        "tree": sum(map(len, board.exact.rates)) == 2 * (len(states) - 1),
        "listed": listed,
        "first": board.p(states[0]),
        "products": tuple(products),
        "others": tuple(others) if len(others) <= board.allowance.equations else (),
    }
    return Step("chain_detailed_balance", tuple(pairs), facts)


def product_formula(board: Board, products: dict[int, Ratio]) -> Equation | None:
    """The probability of any state as a product of r^n or r^n / n! over the variables, if it is that."""
    field, space, symbols = board.exact.field, board.space, board.chain.symbols
    ratios = {space.states[space.recurrent[place]]: ratio for place, ratio in products.items()}
    if board.chain.labels or any(min(ratios)) or not all(0 <= n < len(ratios) for state in ratios for n in state):
        return None
    factors, expected = [], dict.fromkeys(ratios, field.one)
    for axis, symbol in enumerate(symbols):
        one, two = (tuple(n * (k == axis) for k in range(len(symbols))) for n in (1, 2))
        if (base := ratios.get(one)) is None or base.terms > LINE / 6:
            return None
        poisson = two in ratios and ratios[two] != base * base
        for state in ratios:
            divisor = field.ratio(sympy.Integer(factorial(state[axis]) if poisson else 1))
            expected[state] *= base ** state[axis] / divisor
        factors += [Over(1, sympy.factorial(symbol))] * poisson
        factors += [Power(written(field, base), symbol)] * (base != field.one)
    if expected != ratios:
        return None
    return equation(quantity("p", *symbols), Times(*factors, board.p(space.recurrent[0])))


def _link_by_link(board: Board, ratios: dict[int, Ratio]) -> tuple[list[Equation], list[Equation], list[Equation]]:
    """The flows on the links of a spanning tree, the probabilities that they give, and the flows on the rest."""
    rates = restricted(board.space.rates, board.space.recurrent)
    p = [board.p(state) for state in board.space.recurrent]
    tree = [(parent, state) for state, parent in search(rates, [0]).items() if parent is not None]
    rest = [(i, j) for i, row in enumerate(rates) for j in sorted(row) if i < j and not {(i, j), (j, i)} & set(tree)]
    pairs, others = (
        [equation(Times(rates[i][j], p[i]), Times(rates[j][i], p[j])) for i, j in chosen] for chosen in (tree, rest)
    )

    def shown(ratio: Ratio) -> Expr | None:
        is_short = ratio.terms <= LINE / 3 and ratio.bits <= 3 * LINE
        return form if is_short and width(form := written(board.exact.field, ratio)) <= LINE else None

    products = []
    for i, j in tree:
        if (step := shown(ratios[j] / ratios[i])) is None or (whole := shown(ratios[j])) is None:
            return pairs, [], others
        products.append(equation(p[j], Times(step, p[i]), Times(whole, p[0])))
    return pairs, products, others


def _by_region(board: Board) -> list[Equation]:
    found = links(board.space, board.space.recurrent, board.allowance.regions) if board.chain.rules else []
    return [
        equation(
            Times(total_rate(rate for rate, _ in link.leaving), quantity("p", *link.state)),
            Times(total_rate(rate for rate, _ in link.entering), quantity("p", *link.leaving[0][1])),
            condition=link.condition,
        )
        for link in found
    ]
