#!/usr/bin/env python3
"""Computes the reference values of TransientSolverTests with mpmath, at 30 digits.

It prints each value with 16 significant digits, as the tests have it, and exits with code 1 if the test file does not
contain one of them. No formula here is shared with the engine, which solves the Markov renewal equations.
"""

import pathlib
import sys

from mpmath import binomial, exp, factorial, gammainc, invertlaplace, log, mp, mpf, ncdf, nstr, quad, sqrt

mp.dps = 30


def gamma_cycle(life_shape, life_scale, repair_shape, repair_scale, time):
    """Returns P(down) and the failure frequency of an alternating renewal process, by Talbot's Laplace inversion."""

    def repair(s):
        return (1 + repair_scale * s) ** -repair_shape

    def failure_frequency(s):
        life = (1 + life_scale * s) ** -life_shape
        return life / (1 - life * repair(s))

    def down(s):
        return failure_frequency(s) * (1 - repair(s)) / s

    return [invertlaplace(transform, time, method="talbot") for transform in (down, failure_frequency)]


def weibull_then_lognormal(time):
    """Returns P(in the second state), where the first sojourn is Weibull(0.5, 2) and the second lognormal(0, 0.5)."""

    # The variable of integration is the cumulative hazard h = sqrt(t / 2), which removes the singularity at t = 0.
    def integrand(h):
        age = time - 2 * h * h
        return exp(last - h) * ncdf(-2 * log(age)) if age > 0 else exp(last - h)

    last = sqrt(time / 2)
    ages = [mpf(2) ** power for power in range(12, -7, -1)]
    breakpoints = [0, *(sqrt((time - age) / 2) for age in ages if age < time), last]

    # The factor exp(-last) stays outside, because the tolerance of quad is absolute.
    return [exp(-last) * quad(integrand, breakpoints)]


def gamma_life_fixed_repair(time):
    """Returns P(down) with a Gamma(0.3, 1) life and a repair time of 2, as a sum over the number of failures."""

    def lives_ended(count, by):
        return gammainc(count * mpf("0.3"), 0, by, regularized=True) if by > 0 else 0

    counts = range(1, int(time / 2) + 2)
    return [sum(lives_ended(n, time - 2 * (n - 1)) - lives_ended(n, time - 2 * n) for n in counts)]


def uniform_cycle(time):
    """Returns P(down) with a Uniform(1, 3) life and a Uniform(0, 2) repair, from the Irwin-Hall distribution."""

    def irwin_hall(count, x):
        return sum((-1) ** k * binomial(count, k) * (x - k) ** count for k in range(int(x) + 1)) / factorial(count)

    def ended(lives, repairs):
        return irwin_hall(lives + repairs, min((time - lives) / 2, lives + repairs))

    return [sum(ended(n, n - 1) - ended(n, n) for n in range(1, int(time) + 1))]


def fixed_life_exponential_repair(time):
    """Returns P(down) with a life of 1000 and a repair rate of 10: after n lives, exactly n - 1 repairs have ended."""

    def poisson(count, mean):
        return exp(-mean) * mean**count / factorial(count)

    return [sum(poisson(n - 1, 10 * (time - 1000 * n)) for n in range(1, int(time / 1000) + 1))]


CASES = [
    (gamma_cycle, "0.2 10 0.3 10 0.001"),
    (gamma_cycle, "0.2 10 0.3 10 100"),
    (gamma_cycle, "0.5 2e4 2.5 0.4 0.7"),
    (gamma_cycle, "0.5 2e4 2.5 0.4 3e4"),
    (gamma_cycle, "3.5 1e4 0.6 1 5e4"),
    (weibull_then_lognormal, "0.01"),
    (weibull_then_lognormal, "3"),
    (weibull_then_lognormal, "4000"),
    (gamma_life_fixed_repair, "2"),
    (gamma_life_fixed_repair, "2.000001"),
    (gamma_life_fixed_repair, "7.5"),
    (uniform_cycle, "3"),
    (uniform_cycle, "4.5"),
    (uniform_cycle, "11"),
    (fixed_life_exponential_repair, "10001"),
]


def main():
    tests = pathlib.Path(__file__).with_name("TransientSolverTests.cs").read_text(encoding="utf-8")
    all_found = True
    for function, arguments in CASES:
        for value in function(*map(mpf, arguments.split())):
            text = nstr(value, 16, min_fixed=-5)
            found = text in tests
            all_found &= found
            print(f"{function.__name__}({arguments}) = {text}{'' if found else '   NOT IN THE TESTS'}")
    return 0 if all_found else 1


if __name__ == "__main__":
    sys.exit(main())
