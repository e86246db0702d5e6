"""Single displays. The expected verdicts are textbook facts, and slips made from them."""

import pytest

from tests.checker.notes import display, table

TYPING = r"""
+   | M/M/1 | L = \frac\rho{1-\rho}
+   | M/M/1 | L = {\rho \over 1-\rho}
+   | M/M/1 | L = \rho \over 1-\rho
+   | M/M/1 | W_q = \lambda/\mu(\mu-\lambda)
+   | M/M/1 | p_n = \rho^nP_0 \; n \geq 1
+   | M/M/1 | p_{n} = \rho^{n} p_{0} \qquad (n \geqslant 0) \tag{3}\label{a=b}
+   | M/M/1 | \Pi_n = (1-\varrho)\varrho^n \quad \forall n \in \mathbb{N}
+   | M/M/1 | p_n = (1 − ρ)ρⁿ, n ≥ 0
+   | M/M/1 | L_q = λ²/(μ(μ − λ))
+   | M/M/1 | \boxed{W = \dfrac{1}{\mu - \lambda}}\,.
+   | M/M/1 | W = \textcolor{red}{\frac{1}{\mu - \lambda}}
++  | M/M/1 | L = \underbrace{L_q}_{\text{waiting}} + \underbrace{\rho}_{=1-p_0} \overset{(2)}{=} \lambda W
+   | M/M/1 | \overline{N} = \lambda \overline{T}
+   | M/M/1 | \langle k \rangle = \rho/(1-\rho)
+   | M/M/1 | \mathbb{E} N_q = \rho^2 (1-\rho)^{-1}
+   | M/M/1 | \operatorname{Var}(N) = E[N^2] - (E[N])^2
+   | M/M/1 | \sigma_N^2 = \frac{\rho}{(1-\rho)^2}
+   | M/M/1 | \Pr\{N > n\} = \rho^{n+1}
+   | M/M/1 | \text{Prob}[N \le k] = 1 - \rho^{k+1}
+   | M/M/1 | E[(N-1)^+] = L_q
+   | M/M/1 | E[N_q \mid N_q > 0] = \frac{1}{1-\rho}
+   | M/M/1 | E[z^N] = \frac{1-\rho}{1-\rho z}
+   | M/M/1 | P(\text{an arrival must wait}) = \rho
+   | M/M/1 | \sum_n n p_n = L
+   | M/M/1 | \sum\limits_{n > 0} p_n = \rho
+   | M/M/1 | L = \lambda W \quad \text{(Little's law)}
++  | M/M/1 | L = \lambda W \quad\text{and}\quad L_q = \lambda W_q
++  | M/M/1 | \lambda p_0 = \mu p_1 \iff p_1 = \rho p_0
++  | M/M/1 | \begin{cases} \lambda p_0 = \mu p_1 \\ (\lambda+\mu) p_1 = \lambda p_0 + \mu p_2 \end{cases}
++  | M/M/1 | \left\{ \begin{array}{l} \lambda p_0 = \mu p_1 \\ \lambda p_1 = \mu p_2 \end{array} \right.
++  | M/M/1 | \begin{aligned} -\lambda p_0 + \mu p_1 &= 0 \\ -\lambda p_1 + \mu p_2 &= 0 \end{aligned}
++  | M/M/1 | \begin{aligned} L &= \frac{\rho}{1-\rho} & W &= \frac{1}{\mu-\lambda} \end{aligned}
+   | M/M/1 | \begin{aligned} L &= L_q \\ &\quad - p_0 + 1 \end{aligned}
+   | M/M/1 | \begin{aligned} L &= \rho \left( 1 \right. \\ & \left. + L \right) \end{aligned}
+   | M/M/1 | \begin{aligned} L &= \lambda W && \text{as } W = L/\lambda \end{aligned}
++  | M/M/1 | n = 0: & \quad \lambda p_0 = \mu p_1 \\ n \ge 1: & \quad \lambda p_n = \mu p_{n+1}
+x+ | M/M/1 | L = \frac{\rho}{1-\rho} = \frac{\lambda}{\mu+\lambda} = \frac{\rho}{1+\rho}
+   | M/M/c | p_n = \left\{\begin{array}{ll} a^n p_0/n ! & n<c \\ \rho^{n-c} p_c & \text{else} \end{array}\right.
+   | M/M/c | p_n = a^n/n!\, p_0 \text{ for } n = 0, 1, \ldots, c
+   | M/M/c | p_n = \frac{a^n}{n!} p_0, \quad n \in \{0, \dots, c\}
+   | M/M/c | \mu_n = \min(n, c)\,\mu
+   | M/M/c | W_q = \frac{C(c, \lambda/\mu)}{c\mu - \lambda}
+   | M/M/c | C(c,a) = \frac{c B(c,a)}{c - a(1 - B(c,a))}
+   | M/M/1 | p_n = \rho^n.(1-\rho).
+   | M/M/1 | W = \frac{1}{\mu-\lambda} \displaybreak[0] \\[4pt]
+   | M/M/1 | p_n = \rho^n p_0 \mbox{ for $n \ge 0$ and $\rho < 1$}
++  | M/M/1 | \onslide<1->{L &= \lambda W \\} \onslide<2->{&= \lambda W_q + \rho}
++  | M/M/1 | \eqalign{L &= \lambda W \cr &= \lambda W_q + \rho \cr}
+   | M/M/1 | L = \lambda W = \underline{\hspace{3em}}
+   | M/M/1 | L = \dots = \lambda W
+   | M/M/1 | \mathop{\mathsf{E}}\left[L\right] = {\mathsf P}\left[L \ge 1\right]/(1-\rho)
+   | M/M/1 | P(n > k) = \rho^{k+1}
+   | M/M/1 | \lambda(n) p(n) = \mu(n+1) p(n+1)
+   | M/M/inf | \lambda p(n) = \mu(n+1) p(n+1)
+   | birth-death | p_n = \prod_{k=1}^n \frac{\lambda_{k-1}}{\mu_k} p_0
+   | birth-death | p_n = p_0 \prod_{k=0}^{n-1} \lambda_k / \prod_{k=1}^n \mu_k
+   | M/M/1/N/N | p_n = \prod_{i=0}^{n-1} (N-i) \frac{\lambda}{\mu} \, p_0
+   | M/M/c | p_n = p_0 \prod_{i=1}^{c} \frac{\lambda}{i\mu} \prod_{j=c+1}^{n} \frac{\lambda}{c\mu}, \quad n \ge c
?   | M/M/inf | p_n = p_0 \prod_{i=1}^{n} \frac{1}{i} a^n
?   | M/M/1 | L_q = \sum_{n=1}^\infty n p_n - p_n
?   | M/M/1 | L = \rho \frac{d}{d\rho} \frac{1}{1-\rho} (1-\rho)
+d  | M/M/1 | \begin{aligned} p_n &= \rho^n / G \\ G &= \sum_{k=0}^\infty \rho^k \end{aligned}
?   | M/M/1 | p_n = (1-\rho), \rho^n
?   | M/M/1 | L = \lambda \text{ times } W
?   | M/M/1 | L = \frac{\rho}{1-\rho} \oplus 1
?   | M/M/1 | L = \frac{\rho}{(1-\rho}
?   | M/M/1 | p_{10} = \rho^10 p_0
?+  | M/M/1 | L = \unknown, \quad W = L/\lambda
?   | M/M/1 | W_q = \rho / \mu \cdot 1 + Z
"""

DOTS = r"""
+   | M/M/1   | 1 + \rho + \rho^2 + \cdots = \frac{1}{1-\rho}
+   | M/M/1   | p_0 + p_1 + p_2 + \dots = 1
+   | M/M/1   | L = p_1 + 2p_2 + 3p_3 + \ldots
+   | M/M/1   | L = 0 \cdot p_0 + 1 \cdot p_1 + 2 \cdot p_2 + \ldots + n p_n + \ldots
+   | M/M/1   | p_0(1 + \rho + \dots) = 1
x   | M/M/1   | \rho + \rho^2 + \rho^3 + \cdots = \frac{1}{1-\rho}
+   | M/M/1/K | 1+\rho+\cdots+\rho^K = \frac{1-\rho^{K+1}}{1-\rho}
x   | M/M/1/K | 1+\rho+\cdots+\rho^{K-1} = \frac{1-\rho^{K+1}}{1-\rho}
+   | M/M/1/K | 1 + 2 + \dots + K = K(K+1)/2
+   | M/M/c   | P_w = p_c + p_{c+1} + p_{c+2} + \cdots
+   | M/M/c   | P_w = 1 - p_0 - p_1 - \cdots - p_{c-1}
+   | M/M/c/c | 1/p_0 = 1 + a + \frac{a^2}{2!} + \dots + \frac{a^c}{c!}
+   | M/M/inf | e^a = 1 + a + \frac{a^2}{2!} + \frac{a^3}{3!} + \cdots
+   | M/M/inf | p_n = \frac{\lambda^n}{\mu \cdot 2\mu \cdots n\mu} p_0
+   | M/M/inf | n! = n(n-1)\cdots 2 \cdot 1, \quad n \ge 1
+   | M/M/c+M | p_n = \frac{\lambda^{n-c}}{(c\mu+\theta)(c\mu+2\theta)\cdots(c\mu+(n-c)\theta)} p_c, \quad n > c
+   | birth-death | p_n = \frac{\lambda_0\lambda_1\cdots\lambda_{n-1}}{\mu_1\mu_2\cdots\mu_n} p_0
+   | birth-death | p_n = \frac{\lambda_{n-1}\lambda_{n-2}\cdots\lambda_0}{\mu_n\mu_{n-1}\cdots\mu_1} p_0
x   | birth-death | p_n = \frac{\lambda_1\lambda_2\cdots\lambda_n}{\mu_1\mu_2\cdots\mu_n} p_0
+   | birth-death | 1/p_0 = 1 + \frac{\lambda_0}{\mu_1} + \frac{\lambda_0\lambda_1}{\mu_1\mu_2} + \cdots
?   | M/M/inf | e^a = 1 + a + \frac{a^2}{2} + \cdots
"""

CALCULUS = r"""
+   |       | \sum_{n=0}^\infty x^n = \frac{1}{1-x}
+   |       | \sum_{n=1}^\infty n x^{n-1} = \frac{d}{dx} \frac{1}{1-x}, \quad |x| < 1
x   |       | \sum_{n=0}^\infty x^n = \frac{1}{1-x}, \quad x > 1
x   |       | \sum_{n=0}^\infty 2^n = -1
x   |       | \sum_{n=0}^\infty n!\, 10^{-9n} = 1.000000001
+   |       | \sum_{n=1}^\infty \frac{1}{n} = \infty
+   |       | \sum_{n=1}^\infty \frac{x^n}{n} = -\ln(1-x)
+   |       | \sum_{k=0}^n \binom{n}{k} x^k = (1+x)^n
x   |       | (x+y)^2 = x^2 + y^2
+   |       | (x+y)^2 = x^2 + 2xy + y^2
?   |       | x^2 - 3x + 2 = 0
x   |       | e^{-1000} = 0
x   |       | e^{-900} = e^{-901}
x   |       | 10^{-40} x = 10^{-41} x
+   |       | \int_0^\infty t\, \mu e^{-\mu t} \, dt = \frac{1}{\mu}
x   |       | \int_0^\infty t^2 \mu e^{-\mu t} \, \mathrm{d}t = \frac{1}{\mu^2}
+   |       | \int_0^t \mu e^{-\mu x} dx = \left[ -e^{-\mu x} \right]_0^t
+   |       | \int_0^\infty \frac{\mu^n t^{n-1}}{(n-1)!} e^{-\mu t} dt = 1, \quad n \ge 1
+   |       | \lim_{n\to\infty} (1 + x/n)^n = e^x
+   |       | \lim_{h\to 0} \frac{1 - e^{-\lambda h}}{h} = \lambda
+   |       | e^{-\lambda h} = 1 - \lambda h + o(h)
x   |       | e^{-\lambda h} = 1 + \lambda h + o(h)
+   | M/M/1/K | \lim_{\rho\to1} \frac{1-\rho}{1-\rho^{K+1}} = \frac{1}{K+1}
x   | M/M/1/K | \lim_{\rho\to1} \frac{1-\rho}{1-\rho^{K+1}} = \frac{1}{K}
+   | M/M/1/K | \lim_{\rho\to1} L = K/2
+   | M/M/1/K | \lim_{K\to\infty} \frac{1-\rho}{1-\rho^{K+1}} = 1-\rho, \quad \rho < 1
+   | M/M/1/K | \lim_{K\to\infty} p_0 = 1-\rho
x   | M/M/1/K | \sum_{n=0}^\infty \rho^n p_0 = 1
+   | M/M/1 | \lim_{\rho\to 1^-} \frac{\rho}{1-\rho} = \infty
+   | M/M/1 | \left. \frac{d}{dz} \frac{1-\rho}{1-\rho z} \right|_{z=1} = L
++  | M/M/1 | G(z) = \sum_{n\ge0} p_n z^n, \quad G'(1) = L
+   | M/M/1 | P(W > t) = e^{-(\mu-\lambda)t}
x   | M/M/1 | P(W_q > t) = e^{-(\mu-\lambda)t}
+   | M/M/1 | W_q(t) = 1 - \rho e^{-\mu(1-\rho)t}
+   | M/M/1 | f_W(t) = (\mu-\lambda) e^{-(\mu-\lambda)t}
+   | M/M/1 | \sum_{n=0}^\infty p_n \frac{\mu (\mu t)^n}{n!} e^{-\mu t} = (\mu-\lambda) e^{-(\mu-\lambda)t}
+   | M/M/1 | F_W(t) = \sum_{n=0}^\infty p_n \int_0^t \frac{\mu (\mu x)^n}{n!} e^{-\mu x} dx
+   | M/M/1 | E[e^{-sW}] = \frac{\mu-\lambda}{\mu-\lambda+s}
+   | M/M/c | E[W_q \mid W_q > 0] = \frac{1}{c\mu-\lambda}
+   | M/M/c | P(W_q > t \mid W_q > 0) = e^{-(c\mu-\lambda)t}
+   | M/M/1 | p_n'(t) = \lambda p_{n-1}(t) - (\lambda+\mu) p_n(t) + \mu p_{n+1}(t), \quad n \ge 1
x   | M/M/1 | p_n'(t) = (\lambda+\mu) p_n(t) - \lambda p_{n-1}(t) - \mu p_{n+1}(t), \quad n \ge 1
x   | M/M/1 | \frac{d}{dt} p_0(t) = -(\lambda+\mu) p_0(t) + \mu p_1(t)
x   | M/M/1 | p_0(t+h) = (1-\lambda h) p_0(t) + 2 \mu h\, p_1(t) + o(h)
?   | M/M/1 | p_n(t) = e^{-\lambda t} (\lambda t)^n / n!
+   | M/M/1 | P(\text{one arrival in } (t, t+h]) = \lambda h + o(h)
+   | birth-death | \dot p_n(t) = \lambda_{n-1} p_{n-1}(t) - (\lambda_n+\mu_n) p_n(t) + \mu_{n+1} p_{n+1}(t)
"""

RANGES = r"""
+   | M/M/1   | W_q < W
x   | M/M/1   | L_q \ge L
x   | M/M/1   | L \le 2\rho
?   | M/M/1   | W_q \le 0.1
+   | M/M/c/K | L \ne \lambda W
x   | M/M/1   | L_q \ne \lambda W_q
x   | M/M/1   | (\lambda+\mu) p_n = \lambda p_{n-1} + \mu p_{n+1}, \quad n \ge 0
+   | M/M/1/K | (\lambda+\mu) p_n = \lambda p_{n-1} + \mu p_{n+1}, \quad 0 < n < K
x   | M/M/1/K | (\lambda+\mu) p_n = \lambda p_{n-1} + \mu p_{n+1}, \quad 1 \le n \le K
+   | M/M/1/K | p_n = 0, \quad n > K
x   | M/M/1/K | p_{K+1} = \rho p_K
+   | M/M/1/K | L = \begin{cases} \sum_{n=0}^K n p_n, & \rho \ne 1 \\ K/2, & \rho = 1 \end{cases}
x   | M/M/1/K | L = \begin{cases} \sum_{n=0}^K n p_n, & \rho \ne 1 \\ (K+1)/2, & \rho = 1 \end{cases}
x   | M/M/c   | p_n = \frac{a^n}{n!} p_0
x   | M/M/c   | p_n = \frac{a^n}{n!} p_0, \quad n \le c + 1
x   | M/M/c   | \mu_n = \begin{cases} n\mu & n \le c + 1 \\ c\mu & n > c \end{cases}
+   | M/M/c   | 2\mu p_2 = \lambda p_1
x   | M/M/c   | p_2 = \rho^2 p_0
+   | M/M/c   | p_0 = \frac{1-\rho}{1+\rho} \quad \text{if } c = 2
x   | M/M/c   | c! = c + (c-1)(c-2)^2 (c+1) \cdot 3/8
x   | M/M/c   | \sum_{n=0}^\infty (\lambda/\mu)^n = \frac{\mu}{\mu-\lambda}
+   | M/M/c/c/N | P_B = \frac{\binom{N-1}{c} a^c}{\sum_{k=0}^c \binom{N-1}{k} a^k}
+   | M/M/c/c | T_k = \frac{k\mu}{\lambda+k\mu} T_{k-1} + \frac{k\lambda}{\lambda+k\mu}
+   | M/G/1   | W_q = \frac{\lambda E[S^2]}{2(1-\rho)}
+   | M/D/1   | L_q = \frac{\rho^2}{2(1-\rho)}
x   | M/G/1   | L = \frac{\rho}{1-\rho}
+   | M/G/inf | p_n = e^{-a} a^n/n!
"""

NUMBERS = r"""
+   | | 3/7 = 0.429
+   | | 3/7 = 0{,}43
+   | | 3/7 \approx 42.9\%
?   | | 3/7 = 0.428
+   | | 3/7 = 0.428\ldots
x   | | 3/7 = 0.427
x   | | 3/7 \approx 0.45
x   | | 9/4 = 2
+   | | 1/3 = 0.\overline{3}
+   | | 1/8100 = 1.23 \times 10^{-4}
x   | | 1/8100 = 1.23 \times 10^{-5}
+   | | 12 \cdot 100 = 1{,}200
+   | | 0.4\text{ h} = 24\text{ min}
x   | | 0.4\text{ h} = 25\text{ min}
x   | | 0.4\text{ h} = 40\text{ min}
+   | | \frac{1}{6}\,\mathrm{h} = 600\,\mathrm{s}
+   | | 30\text{ customers/hour} = 0.5\text{ customers/min}
++  | | 0.4\text{ hours} = 0.4 \times 60\text{ minutes} = 24\text{ minutes}
+   | | 0.75 \times 100 = 75\%
+   | | 10 : 8 = 1,25
+   | | 2/3 = 0,\overline{6}
x   | | 0.5 \cdot 0.4 = 0.24
?   | | 2\frac{1}{2} = 2.5
?   | M/M/1 | L = 4
?   | M/M/1 | p_n = 0.25 (0.75)^n
"""


@pytest.mark.parametrize(("formula", "model", "expected"), table(TYPING))
def test_typing(formula, model, expected):
    assert display(formula, model) == expected


@pytest.mark.parametrize(("formula", "model", "expected"), table(DOTS))
def test_dots(formula, model, expected):
    assert display(formula, model) == expected


@pytest.mark.parametrize(("formula", "model", "expected"), table(CALCULUS))
def test_calculus(formula, model, expected):
    assert display(formula, model) == expected


@pytest.mark.parametrize(("formula", "model", "expected"), table(RANGES))
def test_ranges_and_inequalities(formula, model, expected):
    assert display(formula, model) == expected


@pytest.mark.parametrize(("formula", "model", "expected"), table(NUMBERS))
def test_numbers(formula, model, expected):
    assert display(formula, model) == expected
