"""Notes whose words change the case, the values or the queue. Right lines are not accused, and slips still are."""

import pytest

from tests.checker.notes import marks

MM1, MMC, MM1K, MMCK = "## M/M/1", "## M/M/c", "## M/M/1/K", "## M/M/c/K"
LOADS = r"$a = \lambda/\mu$, $\rho = a/c$"
BELOW, ABOVE = r"$p_n = \frac{a^n}{n!} p_0$", r"$p_n = \rho^{n-c} p_c$"
RATES = r"$\lambda = 3$, $\mu = 4$"
BACKWARD = r"$P_{0j}'(t) = \lambda P_{1j}(t) - \lambda P_{0j}(t)$"
DISCOURAGED = r"$L = \lambda/\mu$, $p_0 = e^{-\lambda/\mu}$, $p_1 = p_0$"
SINGLE_SERVER = r"$p_0 = 1 - \lambda/\mu$, $W = 1/(\mu-\lambda)$, $L = \lambda/(\mu-\lambda)$"
SMALL_CHAIN = r"$\lambda_0 = 3$, $\lambda_1 = 2$, $\lambda_2 = 1$, $\lambda_3 = 0$, $\mu_1 = \mu_2 = \mu_3 = 2$"

SPECIAL_CASES = [
    ("?", MM1K, r"Bei gleichen Raten gilt $L = K/2$."),
    ("??", MM1K, r"Bei gleichen Raten gilt $p_n = 1/(K+1)$ und $L = K/2$."),
    ("x", MM1K, r"Bei gleichen Raten gilt $L = K/3$."),
    ("x", MM1K, r"$$L = K/2$$"),
    ("x", MM1K, r"Whenever the rates differ, so that $\rho \ne 1$, we have $L = K/2$."),
    ("x", MM1K, r"La probabilità di ogni stato è $p_n = \rho^{n+1} p_0$."),
    ("dd??", MMC, LOADS, f"窓口に空きがある間は {BELOW}、全部埋まってからは {ABOVE}。"),
    ("dd?", MMC, LOADS, f"{BELOW} até todos estarem ocupados."),
    ("dd++", MMC, LOADS, f"- {BELOW} (n < c), {ABOVE} (n ≥ c)"),
    ("ddx", MMC, LOADS, f"- {BELOW} (n ≥ c)"),
    ("ddx", MMC, LOADS, r"The law is $p_n = \begin{cases} a^n p_0/n! & n \le c \\ \rho^n p_c & n > c \end{cases}$"),
    ("ddxx", MMC, LOADS, r"Da sapere a memoria: $p_0 = \frac{1-\rho}{1+\rho}$, $L = \frac{2\rho}{1-\rho^2}$."),
    ("dd?", MMC, LOADS, r"Con un solo servidor queda $p_0 = 1-\rho$."),
    ("ddx", MMC, LOADS, r"El número medio de clientes es $L = L_q + \rho$."),
    ("?", "## M/G/1", r"If all jobs have one size, $L_q = \frac{\rho^2}{2(1-\rho)}$."),
    ("?", MMCK, r"Bez poczekalni mamy $P_B = \frac{a^c/c!}{\sum_{i=0}^c a^i/i!}$."),
]
OTHER_QUEUES = [
    ("???", "## Das System M/M/c ohne Warteraum", r"$p_c = B(c,a)$, $L = a(1-p_c)$, $1/p_0 = \sum_{i=0}^c a^i/i!$"),
    ("xxx", MMC, r"$W_q = L_q/\mu$, $L_q = P_w \rho$, $W_q = 2 P_w/\mu$"),
    ("xxx", MM1K, "### Means", r"$W = L/\lambda$, $W_q = L_q/\lambda$, $L = L_q + \lambda/\mu$"),
    ("??", MM1K, "## Tornos", r"$1/p_0 = \sum_{n=0}^M \frac{M!}{(M-n)!} a^n$, $L = M - (1-p_0)/a$"),
    ("+", "## The Erlang loss system", r"$$1/p_0 = \sum_{i=0}^k a^i/i!$$"),
    ("+", "## M/M/m(n)", r"$$\lambda_e = \lambda(1-p_n)$$"),
    ("??", MMC, "## Le tour", r"$p_1 = 2 a p_0$, $p_2 = 2 a^2 p_0$"),
    ("+??", MMC, "## Le tour", r"$p_1 = a p_0$, $p_1 = 2 a p_0$, $W = L/\mu$"),
    ("?", MMC, r"Throw the queue away, and the share that is lost is $P_B = (1-\rho) P_w/(1-\rho P_w)$."),
    ("?", "## Birth-death processes", r"$$L = \frac{m(m+1)}{2}$$"),
    ("dd+x", r"$\lambda_n = \lambda/(n+1)$, $\mu_n = \mu$", r"$L = \lambda/\mu$, $p_0 = 1 - \lambda/\mu$"),
    ("+", "Take the M/M/1 queue. (The law is much like that of M/M/∞.)", r"$W = 1/(\mu - \lambda)$"),
    ("?", MM1K, r"Sin límite de capacidad era $L = \rho/(1-\rho)$."),
    ("dd++x", "## Birth-death processes", r"$\lambda_n = \lambda/(n+1)$, $\mu_n = \mu$", DISCOURAGED),
    ("????", "## Birth-death processes", r"$\lambda_n p_n = \mu_n p_{n+1}$", SINGLE_SERVER),
    (
        "++???",
        MM1,
        "## Un autre guichet",
        r"$L = \lambda W$, $L_q = \lambda W_q$, $L = 2\rho$, $p_1 = 2\rho p_0$, $W = 2/\mu$",
    ),
    (
        "xxx",
        "<!-- symqueue: model M/M/1 -->",
        "Passons à un autre guichet.",
        r"$L = 2\rho$, $p_1 = 2\rho p_0$, $W = 2/\mu$",
    ),
    ("???", MM1, "## Deux caisses", r"$p_2 = a p_1/2$, $p_3 = a p_2/2$, $p_0 = \frac{2-a}{2+a}$"),
    ("x", MM1K, r"As usual with one server, $W = L/\lambda$."),
    ("ddddddd+x", "## Birth-death", SMALL_CHAIN, r"$p_1 = p_2$, $p_0 = 1/4$"),
    ("?", "## M/M/1/B", r"Some compare with M/M/1, where $P(N \ge B) = \rho^B$."),
    ("+", "## M/D/1", r"Exponential service would give $W_q = \rho/(\mu-\lambda)$."),
]
VALUES = [
    ("dd+?", MM1, RATES, "$L = 3$", "Z ruchem o 10% większym $L = 4.71$."),
    ("dd??", "Here is an M/M/1 queue.", RATES, "$p_0 = 5/11$, $L_q = 0.123$"),
    ("ddd+?", MMC, RATES, "$c = 1$", "$L = 3$", "In general,", r"$$W_q = \frac{P_w}{c^2\mu - \lambda}$$"),
    ("dd+?", MM1, RATES, "Raddoppiando entrambi resta $L = 3$ ma $W = 1/2$."),
    ("ddxx", MM1, RATES, "$p_0 = 5/11$, $L_q = 0.123$"),
    ("+?", MM1, r"$W \ln 10 \approx 2.3 W$, $W \ln 10 \approx 2.5 W$"),
    ("dd+?", MM1, RATES, "$L = 3$", "若服务更快，则 $L = 1.5$。"),
    ("ddx+", MM1, RATES, "Am Schalter 1 ist $L = 4$ and $W = 1$."),
    ("dd++x", MM1K, RATES, "Caben 2 clientes.", "$p_0 = 16/37$, $L = 30/37$, $L_q = 10/37$"),
    ("dd+", MM1K, RATES, "Caben 2 clientes.", "$p_0 = 16/37$"),
    ("dd+", MM1, "Here λ = 1, μ = 5, so λ/μ = 0.2 and", "$L = 0.25$"),
    ("ddd+", "## M/M/1/c", RATES, "with c = 1, $p_0 = 4/7$"),
]
NAMES = [
    ("+++", MM1, r"$L_s = 1 - p_0$, $L_s = \lambda W_s$, $W_s = 1/\mu$"),
    ("??", MM1, r"$\bar w = \rho L$, $L = \bar w + \rho$"),
    ("xx", MM1, r"$L_q = \rho/(1-\rho)$, $L_q = \lambda/(\mu-\lambda)$"),
    ("++", MM1, r"$\Pi_n = \rho^n$, $p_0 = 1-\rho$"),
    ("d+x", MM1, r"$y(i) = P(N = i)$", r"$\lambda y(i) = \mu y(i+1)$, $y(i+1) = y(i)$"),
    ("d+", MMCK, r"$m = K - c$", r"$p_K = (a/c)^m p_c$"),
    ("d+d+", MM1, r"$t_s = L/\lambda = W$, $t_k = L_q/\lambda = W_q$"),
    ("+", MMC, r"$P(j \ge c) = C(c, a)$"),
    ("+++", MM1, r"$x(i) = (1-\rho)\rho^i$", MMC, r"$x(1) = a x(0)$, $P_w = \sum_{i \ge c} x(i)$"),
    ("d?", MM1, r"$z(i) = (1-\rho)\rho^i$", MMC, r"$z(0) = p_0$"),
    ("+x", "## M/M/c/c", r"$p_c = \text{Erl}(c, a)$, $p_0 = \operatorname{ErlangB}(c, a)$"),
    ("+x?", MM1, r"$P_{i0}'(t) = \mu P_{i1}(t) - \lambda P_{i0}(t)$, $P_{i0}'(t) = \mu P_{i1}(t)$", BACKWARD),
    ("+", r"Let $X$ and $Y$ be independent exponentials with rates $2$ and $3$. Then $P(X < Y) = 2/5$."),
    ("+?", MMC, r"$\pi_1 = a \pi_0$, $L_q = P_c \rho/(1-\rho)$"),
    ("d+", MM1, r"$NF = L - \rho$", r"$L = NF + \rho$"),
    ("++", "## M/M/c/c", r"$P_r = p_c$, $\lambda_e = \lambda(1 - P_r)$"),
    ("x", "## M/M/1/N/N", r"After a breakdown a machine is down for $W = L/(N\lambda)$."),
    ("?", "## M/G/1", r"$U^2 = U$"),
]
TYPING = [
    ("++", MM1, r"$$L = \lambda W = \\ = L_q + \rho$$"),
    ("+", MM1, r"$$L_q = L - \\ - \rho$$"),
    ("++", MM1, r"$$L = \lambda W，\quad L_q = \lambda W_q。$$"),
    ("dd++", MM1, RATES, r"$$W \fallingdotseq 1 \text{時間} = 60 分$$"),
    ("+", MM1, r"$$L = \sum_{j=0}^{j=\infty} j \pi_j$$"),
    ("+x", MM1K, r"$\lambda_n = \lambda \mathbb{I}_{n<K}$, $\mu_{n} = \mu I(n > 1)$"),
    ("+", MMCK, r"$$1 + \rho + \cdots + \rho^{K-c} = \frac{1-\rho^{K-c+1}}{1-\rho}, \quad K > c$$"),
    ("+", "## M/M/∞", r"$$1/p_0 = 1 + a + \frac{a^2}{2} + \frac{a^3}{6} + \dots$$"),
    ("+", "## M/G/1", r"$p_0 = 1 - \lambda x̄$"),
    ("+", "## M/M/N/N/N", r"$p_n = C_N^n a^n p_0$"),
    ("dd++x", MM1, RATES, "Lq = 9/4 = 2,25 clienti", "- W = 2"),
    ("+", MM1, "$a$", "| what | how |\n|--|--|\n| mean | E[N] = ρ/(1-ρ) |"),
    ("+d", MM1, r"$L = \lambda W$. P[empty] $= 1 - \rho$"),
    ("", MM1, "$a$", "L = the mean number of customers"),
]


@pytest.mark.parametrize("case", SPECIAL_CASES + OTHER_QUEUES + VALUES + NAMES + TYPING)
def test_notes(case):
    expected, *paragraphs = case
    assert marks("\n\n".join(paragraphs)) == expected


def test_markdown_with_no_dollars_has_its_formulas_set_off(tmp_path):
    lines = [MM1, "    λ·p(i-1) = μ·p(i)", "    L = Σ_{i=0..∞} i·p(i)\n      = ρ/(1+ρ)", "    model.run(until=5)"]
    (tmp_path / "notes.md").write_text("\n\n".join(lines), encoding="utf-8")
    assert marks(tmp_path / "notes.md") == "++x"
