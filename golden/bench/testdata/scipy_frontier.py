#!/usr/bin/python3
"""Speed baseline: the problems of frontier.cue, solved as a careful Python user would.

The model and its adjoint are written by hand and compiled by Numba. SciPy's L-BFGS-B runs from four
starts, and the best result is polished while the rounding of the capacity kink shrinks.
Prints one CSV row per problem, then the solve time (compilation excluded) on standard error.
Needs Debian's python3-scipy and python3-numba. Usage: scipy_frontier.py [EVERY_NTH_PROBLEM]
"""
import itertools
import os
import sys
import time

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numba
import numpy as np
from scipy.optimize import minimize

DAYS = 365
GAMMA, GAMMA_A, ACUTE, IFR = 1 / 14, 1 / 12.39, 0.06925, 0.0066
XI = GAMMA * ACUTE / (1 - ACUTE)
BETA, MU = 3.27 * (GAMMA + XI), GAMMA_A * IFR / (ACUTE - IFR)
THETA_E = [*range(0, 2001, 200), *range(2500, 5001, 500), *range(6000, 10001, 1000), *range(12000, 20001, 2000), 25000]


@numba.njit
def cost_and_gradient(u, theta_a, nu, capacity, theta_e, width):
    saved, gradient = np.empty((DAYS, 4)), np.empty(DAYS)
    s, i, d, a, e, cost = 1 - 1e-5, 1e-5, 0.0, 0.0, 0.0, 0.0
    for k in range(DAYS):
        excess = a - capacity
        if excess <= -width:
            overflow, slope = 0.0, 0.0
        elif excess >= width:
            overflow, slope = excess, 1.0
        else:
            overflow, slope = (excess + width) ** 2 / (4 * width), (excess + width) / (2 * width)
        saved[k, 0], saved[k, 1], saved[k, 2], saved[k, 3] = s, i, a, MU * (1 + 4 * slope)
        infected, dying = BETA * (1 - u[k]) * s * i, MU * (a + 4 * overflow)
        cost += (u[k] ** 2 + theta_a * a * a) / 2
        s, i, d, a, e = (s - infected, i + infected - (GAMMA + XI + nu) * i, d + nu * i - (GAMMA + XI) * d,
                         a + XI * (i + d) - GAMMA_A * a - dying, e + dying)
    ls = li = ld = la = 0.0
    for k in range(DAYS - 1, -1, -1):
        s, i, a, mortality = saved[k, 0], saved[k, 1], saved[k, 2], saved[k, 3]
        gradient[k] = u[k] - BETA * s * i * (li - ls)
        contact = BETA * (1 - u[k]) * (li - ls)
        ls, li, ld, la = (ls + contact * i, li + contact * s - (GAMMA + XI + nu) * li + nu * ld + XI * la,
                          ld - (GAMMA + XI) * ld + XI * la,
                          la + theta_a * a - (GAMMA_A + mortality) * la + mortality * theta_e)
    return cost + theta_e * e, gradient


def descend(u, problem, width):
    return minimize(cost_and_gradient, u, args=(*problem, width), jac=True, method="L-BFGS-B",
                    bounds=[(0, 0.8)] * DAYS, options={"maxiter": 1500, "ftol": 1e-10, "gtol": 1e-6})


def solve(problem):
    starts = (np.full(DAYS, level) for level in (0.0, 0.2, 0.4, 0.7))
    u = min((descend(start, problem, 1e-4) for start in starts), key=lambda result: result.fun).x
    for width in (1e-5, 1e-6):
        u = descend(u, problem, width).x
    return cost_and_gradient(u, *problem, 0.0)[0]


def main():
    problems = list(itertools.product((0.0, 5e4, 1e5), (0.0, 0.05, 0.1), (222e-5, 333e-5, 444e-5), map(float, THETA_E)))
    problems = problems[:: int(sys.argv[1]) if len(sys.argv) > 1 else 1]
    cost_and_gradient(np.zeros(DAYS), *problems[0], 0.0)
    began = time.perf_counter()
    costs = [solve(problem) for problem in problems]
    seconds = time.perf_counter() - began
    print("theta_a,nu,capacity,theta_e,cost")
    for problem, cost in zip(problems, costs):
        print(*problem, f"{cost:.7f}", sep=",")
    print(f"{len(problems)} problems in {seconds:.3f} s", file=sys.stderr)


if __name__ == "__main__":
    main()
