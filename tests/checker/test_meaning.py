"""Short notes, in which the words around a formula decide what it claims."""

import pytest

import symqueue
from tests.checker.notes import marks

MM1, MMC, MM1K = "## The M/M/1 queue\n\n", "## The M/M/c queue\n\n", "## The M/M/1/K queue\n\n"
RHO = r"Let $\rho = \lambda/\mu$." + "\n\n"
LOADS = r"Let $a = \lambda/\mu$ and $\rho = a/c$." + "\n\n"
RATES = r"Customers arrive at $\lambda = 10$ per hour and are served at $\mu = 12$ per hour." + "\n\n"


def notes(*lines):
    return "\n\n".join(lines)


MODELS = [
    (notes(r"In any queue $L = \lambda W$, but not $p_0 = 1 - \lambda/\mu$.", MM1), "+?"),
    (notes(MM1, r"$L = \rho/(1-\rho)$", MMC, r"$L = \rho/(1-\rho)$"), "+x"),
    (notes("<!-- symqueue: model M/M/c -->", r"$$L = L_q + \lambda/\mu$$"), "+"),
    (notes(MM1, "<!-- symqueue: model M/M/c -->", r"$$p_0 = 1 - \lambda/\mu$$"), "x"),
    (notes("<!-- symqueue: model M/M/c -->", MM1, r"$$p_0 = 1 - \lambda/\mu$$"), "?"),
    (notes("## (M/M/c):(FCFS/N/∞)", r"$\lambda_e = \lambda(1-p_N)$"), "+"),
    (notes(r"## M|M|s", r"$\mu_n = s\mu$ for $n \ge s$"), "+"),
    (notes(r"## M/M/1/N/$\infty$", r"$\lambda(1-P_N) = \mu(1-P_0)$"), "+"),
    (notes("## M/M/1//M", r"$\lambda_k = (M-k)\lambda$"), "+"),
    (notes("## The Erlang loss system", r"$L = \frac{\lambda}{\mu}(1-P_B)$"), "+"),
    (notes("## Finite capacity", r"$p_0 = \frac{1-\rho}{1-\rho^{K+1}}$"), "+"),
    (notes(MM1, "## The G/G/1 queue", r"$L = \rho/(1+\rho)$ and $(1+x)^2 = 1+x^2$"), "?x"),
    (notes("## M/G/1 with priorities", r"$W_q = 1/\mu$"), "?"),
    (notes(MMC, r"Recall that in the M/M/1 queue $p_0 = 1-\lambda/\mu$.", r"Here $p_1 = 2 p_0 \lambda/\mu$."), "+x"),
    (notes(MMC, r"As in the M/M/1 queue, $p_0 = 1-\lambda/\mu$."), "?"),
    (notes(MMC, "### Special case: M/M/1", r"$p_0 = 1-\rho$", "### Waiting", r"$P_w = p_c/(1-\rho)$"), "++"),
    (notes(MM1, "Now let there be room for $K$.", r"$$p_0 = \frac{1-\rho}{1-\rho^{K+1}}$$"), "?"),
    (notes("| | M/M/1 | M/M/∞ |\n|--|--|--|\n" r"| L | $L = \frac{\rho}{1-\rho}$ | $L = \frac{\rho}{1-\rho}$ |"), "+x"),
    (
        notes(
            "## Discouraged arrivals",
            r"$\lambda_n = \lambda/(n+1)$, $\mu_n = \mu$",
            r"$$L = \lambda/\mu$$",
            r"$$p_0 = e^{\lambda/\mu}$$",
        ),
        "dd+x",
    ),
    (notes(MM1, r"With balking, $\lambda_n = \lambda/(n+1)$, so", r"$$p_0 = e^{-\lambda/\mu}$$"), "d+"),
    (notes("## Birth-death processes", r"$$L_q = \sum_{n=c}^\infty (n-c) p_n$$"), "+"),
    (notes(MM1, "<!-- symqueue: off -->", "$L = 1/\\mu$", "<!-- symqueue: on -->", "$L = \\lambda W$"), "+"),
]
NAMES = [
    (notes(MMC, r"$L = L_q + \rho$", r"$p_1 = \rho p_0$"), "++"),
    (notes(MMC, r"$L = L_q + c\rho$", r"$p_1 = c\rho p_0$", r"$p_2 = \rho p_1$ for $c = 2$"), "+++"),
    (notes(MMC, r"$L = L_q + c\rho$", r"$P_w = p_c/(1-\rho)$", r"$p_1 = \rho p_0$"), "++x"),
    (notes(MMC, r"Let $\rho = \lambda/(c\mu)$.", r"$L = L_q + \rho$", r"$p_1 = \rho p_0$"), "dxx"),
    (
        notes(
            MMC, r"$\rho = \lambda/\mu$", r"$p_1 = \rho p_0$", r"Now set $\rho = \lambda/(c\mu)$.", r"$p_1 = \rho p_0$"
        ),
        "d+dx",
    ),
    (notes(MMC, r"$$L_q = \frac{\alpha}{1-\alpha} P_w$$", r"where $\alpha = \lambda/(c\mu)$."), "+d"),
    (notes(MM1, r"$W = \frac{\rho}{\mu-\lambda}$", r"$L_q = \lambda W$"), "++"),
    (notes(MM1, r"$W = \frac{\rho}{\mu-\lambda}$"), "?"),
    (notes(MM1, r"$W = \frac{\rho}{\mu-\lambda}$", r"$L_q = \lambda W_q$"), "x+"),
    (
        notes(MM1, "Let $W$ be the mean time in the system.", r"$W = \frac{\rho}{\mu-\lambda}$", r"$L_q = \lambda W$"),
        "xx",
    ),
    (notes(MM1, "Let $W$ be the mean wait in the queue.", r"$W = \frac{1}{\mu-\lambda}$"), "x"),
    (notes(MM1, r"$L = L_q + L_s$", r"$L_s = \rho$"), "++"),
    (notes(MM1, r"<!-- symqueue: name \bar{Z} = L_q -->", r"$\bar Z = \rho L$ and $\bar Z = L$"), "+x"),
    (notes(MM1, "<!-- symqueue: name x_n = p_n -->", r"$x_{n+1} = \rho x_n$"), "+"),
    (notes(MM1, "<!-- symqueue: name W = Wq -->", r"$E[W] = \rho/(\mu-\lambda)$ and $P(W > 0) = \rho$"), "++"),
    (notes(MM1, r"$$S = \sum_{n\ge0} n\rho^n$$", r"$$S = \frac{1}{(1-\rho)^2}$$"), "dx"),
    (notes("## M/M/k", r"Let $\rho = \lambda/(k\mu)$.", r"$$\sum_{k=1}^{2} \rho = 2\rho$$"), "d+"),
    (notes(MMC, LOADS, "## M/M/c/K", r"$p_1 = a p_0$"), "dd+"),
    (notes(MM1, r"$x = y + 1$, $y = x$", r"$L = x$"), "d??"),
    (notes(MM1, r"With $\rho = \mu/\lambda$ we get $p_0 = 1 - 1/\rho$."), "d+"),
    (notes(MM1, r"$L = \lambda W$, i.e. $W = \lambda L$."), "+x"),
]
CLOCKS = r"Let $X \sim \mathrm{Exp}(\lambda)$, and let $Y$ be exponential with mean $1/\mu$."
RANDOM = [
    (notes(CLOCKS, r"$P(X > t) = e^{-\lambda t}$, $E[Y] = 1/\mu$, $\mathrm{Var}(X) = 1/\lambda$"), "++x"),
    (notes(CLOCKS, r"$P(X > s+t \mid X > s) = P(X > t)$", r"$F_Y(t) = 1 - e^{-\mu t}$"), "++"),
    (notes(CLOCKS, r"$P(X < Y) = \frac{\lambda}{\lambda+\mu}$", r"$P(Y \le X) = \frac{\lambda}{\lambda+\mu}$"), "+x"),
    (notes(CLOCKS, r"$E[\min(X, Y)] = \frac{1}{\lambda+\mu}$"), "+"),
    (
        notes(
            r"$P(N(t) = k) = e^{-\lambda t}(\lambda t)^k/k!$", r"$E[N(t)] = \lambda t$", r"$V[N(t)] = (\lambda t)^2$"
        ),
        "++x",
    ),
    (notes(r"$P_0(t) = e^{-\lambda t}$", r"$P_n'(t) = -\lambda P_n(t) + \lambda P_{n-1}(t)$"), "++"),
    (notes(r"$E[Z] = 1/\lambda$"), "?"),
]
CONDITIONS = [
    (notes(MM1K, RHO, r"When $\rho = 1$ all states are alike:", r"$$p_n = \frac{1}{K+1}.$$"), "dd+"),
    (notes(MM1K, RHO, r"When $\rho = 1$, $L = K/3$."), "ddx"),
    (notes(MM1K, RHO, r"### The case $\rho = 1$", "All states are alike.", "So", "$$L = K/2$$"), "dd+"),
    (notes(MM1K, RHO, r"$L = K/2$ if $\rho = 1$."), "d+"),
    (notes(MM1K, RHO, r"$$p_n = \frac{1}{K+1}$$"), "dx"),
    (
        notes(
            MMC,
            LOADS,
            r"For $n \le c$,",
            r"$$p_n = \frac{a^n}{n!}p_0,$$",
            "and for $n > c$,",
            r"$$p_n = \rho^{n-c} p_c.$$",
        ),
        "dd++",
    ),
    (notes(MMC, LOADS, r"For $n > c$,", r"$$p_n = \frac{a^n}{n!}p_0.$$"), "ddx"),
    (notes(MMC, LOADS, r"$p_n = a^n p_0/n!$ for $n<c$, and $p_n = \rho^{n-c}p_c$ for $n \ge c$."), "dd++"),
    (notes(MMC, LOADS, r"For $n<c$ we have $p_n = a^n p_0/n!$, for $n \ge c$ we have $p_n = \rho^{n-c}p_c$."), "dd++"),
    (notes(MMC, LOADS, "As long as some server is idle,", r"$$p_n = \frac{a^n}{n!}p_0.$$"), "dd?"),
    (notes(MMC, LOADS, r"For $c = 1$ we get $p_0 = 1-\rho$. The mean number is", r"$$L = L_q + \rho.$$"), "ddd+?"),
    (notes(MM1, r"$$(\lambda+\mu)p_n = \lambda p_{n-1} + \mu p_{n+1}$$", r"$$n \ge 0$$"), "x"),
    (
        notes(
            "## M/G/1",
            r"For exponential service $W_q = \frac{\rho}{\mu-\lambda}$.",
            r"For constant service $W_q = \frac{\rho}{\mu-\lambda}$.",
        ),
        "+x",
    ),
    (notes(MM1, r"In the steady state $\frac{dp_n(t)}{dt} = 0$, or $\pi Q = 0$."), "dd"),
    (notes(MM1K, r"As $K \to \infty$, $p_0 = 1-\rho$."), "+"),
]
BANK = "A bank gets 15 cars per hour, and the teller needs 3 minutes for each."
EXAMPLES = [
    (notes(MM1, BANK, "$L = 3$, $W = 12$ minutes and $W_q = 0.25$ hours."), "++x"),
    (notes(MM1, BANK, "$L = 4$"), "?"),
    (notes(MM1, r"$\rho = 0 . 8$, so $p _ { 2 } = 0 . 1 2 8$"), "d+"),
    (notes(MM1, r"**Exercise 1.** A barber has room for three. With $\rho = 0.5$, $p_0 = 8/15$."), "d?"),
    (
        notes(r"**Exercise 1.** In M/M/2, $\rho = 0.5$, $p_0 = 1/3$.", r"**Exercise 2.** $\rho = 0.5$, $p_0 = 0.6$."),
        "d+d?",
    ),
    (notes(MM1, r"It is tempting to write $L_q = L - 1$."), "?"),
    (notes(MM1, r"When $\rho = 0.9$, $L = 9$, and when $\rho = 0.99$, $L = 90$."), "d+dx"),
    (
        notes(
            MM1, RATES, "| load | mean |\n|--|--|\n" r"| $\rho = 0.5$ | $L = 1$ |" "\n" r"| $\rho = 0.9$ | $L = 1$ |"
        ),
        "ddd+dx",
    ),
    (notes(MM1, RATES, r"Here $L = 5$. In a day, idle time $= 8/6 = 1.33$ hours."), "dd+d+"),
    (notes(MM1, RATES, "### Example", r"$\lambda = 3$, $\mu = 4$, $W = 60$ min"), "dddd+"),
    (notes(MM1, RATES, r"$\rho = 10/12 = 0.833$, $L = 5$ and $W = 0.5$ hours, or $W = 30$ minutes."), "dd+++++"),
    (notes(MM1, RATES, r"So $\rho = 0.9$ and $W = 0.5$ minutes."), "ddxx"),
    (notes(MM1, RATES, r"$$\rho \approx 0.83, \quad L = \frac{0.83}{1-0.83} = 4.88$$"), "dd+++"),
    (notes(MM1, RATES, r"Now let $\lambda = 11$. Then $L = 11$ and $L_q = 4.17$."), "ddd+x"),
    (notes(MM1, RATES, r"At $\rho = 0.9$ we get $L = 9$."), "ddd+"),
    (notes(MM1, RATES, r"If arrivals rise to 11 per hour, $L = 11$."), "dd?"),
    (notes(MM1, RATES, r"The manager wants $W = 0.25$ hours."), "dd?"),
    (notes(MM1, RATES, "### Example 2", "A clerk has half as much to do.", r"$$L = 0.714$$"), "dd?"),
    (notes(MM1, RATES, "### Results", r"$$L = 6$$"), "ddx"),
    (notes(MM1, r"$\lambda = 6$/h and $1/\mu = 5$ min, so $\rho = 0.5$ and $W = 10$ min."), "dd++"),
    (notes(MM1, r"Arrivals come at λ = 2 and $\mu$ = 3, so $L$ = 2 and $L_q$ = $2/3$."), "dd+x"),
    (notes(MM1, r"$\rho = \lambda/\mu = 3/4$, so $L = 3$, but $W = 2$."), "dd+?"),
    (notes(MM1, r"$\lambda = 5$, $\mu = 3$, $L = -2.5$"), "dd?"),
    (notes(MMC, r"Take an M/M/2 queue with $\lambda = \mu = 1$. Then $p_0 = 1/3$ and $L = 1$."), "dd+x"),
    (notes(MMC, r"A bank has three tellers, $\lambda = 2$ and $\mu = 1$, so $p_0 = 1/9$."), "dd+"),
    (notes("## M/M/2", r"$\lambda = 1$, $\mu = 1$: $p_0 = 1/3$. With $c = 3$, $p_0 = 4/11$."), "dd+d+"),
    (notes("## M/G/1", r"$\lambda = 1$, $E[S] = 0.5$, $E[S^2] = 0.75$, so $W_q = 0.75$ and $L = 1.5$."), "ddd+x"),
    (notes(r"Let $\lambda = 2$ and $\mu = 4$. This is an M/M/1 queue, so $L = 1$."), "dd+"),
    (notes(MM1, r"Cu $\lambda = 1{,}5$, $\mu = 2$: $\rho = 0,75$, $L_q = 2,25$, $p_2 = 0,141$"), "dd+++"),
    (notes(MMC, r"$\lambda = 900$, $\mu = 1$, $c = 1000$, so $L = 900.005$ and $L_q = 0.05$."), "ddd+x"),
]


@pytest.mark.parametrize(("text", "expected"), MODELS + NAMES + RANDOM + CONDITIONS + EXAMPLES)
def test_notes(text, expected):
    assert marks(text) == expected


def test_a_directive_outranks_the_given_model_which_outranks_the_headings():
    text = notes(MM1, r"$p_0 = e^{-\lambda/\mu}$", "<!-- symqueue: model M/M/1 -->", r"$p_0 = 1 - \lambda/\mu$")
    assert [(claim.model, claim.verdict) for claim in symqueue.check(text, model="M/M/inf").claims] == [
        ("M/M/∞", "tested"),
        ("M/M/1", "tested"),
    ]


def test_the_report_says_which_model_and_readings_it_took():
    report = symqueue.check(notes(MMC, r"$L = L_q + \rho$", r"$p_1 = \rho p_0$"))
    assert [assumption["text"] for assumption in report.to_dict()["assumptions"]] == [
        "model M/M/c, from the heading",
        "rho is read as lambda/mu",
    ]


def test_zero_over_zero_earns_a_note():
    [claim] = symqueue.check(r"$p_0 = \frac{1-\rho}{1-\rho^{K+1}}$", model="M/M/1/K").claims
    assert claim.verdict == "tested"
    assert "lambda = mu" in claim.note


def test_algebra_and_exact_arithmetic_are_proved_and_the_rest_is_tested():
    text = notes(
        MM1,
        r"$L = \frac{\rho}{1-\rho} = \frac{\lambda}{\mu-\lambda}$",
        r"$\lambda=1$, $\mu=3$, $L = 1/2 \approx 0.50$, $p_0 = 0.67$",
    )
    verdicts = [claim.verdict for claim in symqueue.check(text).claims]
    assert verdicts == ["tested", "proved", "definition", "definition", "proved", "proved", "tested"]
