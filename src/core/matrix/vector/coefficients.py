#!/usr/bin/env python3
"""Prints coefficients.h, by Chebyshev interpolation in 60 digits. Needs mpmath.

    ./coefficients.py | clang-format --assume-filename=coefficients.h > coefficients.h
"""
from collections.abc import Callable

import mpmath as mp

mp.mp.dps = 60
TINY = mp.mpf("1e-25")  # stands in for 0 where a formula divides by it
Function = Callable[[mp.mpf], mp.mpf]


def emit(name: str, meaning: str, function: Function, low: mp.mpf, high: mp.mpf, error: float) -> None:
    """Prints the shortest polynomial that is within `error` of the function."""
    for count in range(2, 40):
        coefficients, reached = mp.chebyfit(lambda t: function(t or TINY), [low, high], count, error=True)
        if reached < error:
            numbers = ", ".join(repr(float(c)) for c in reversed(coefficients))
            print(f"\n/* {meaning} */\nstatic const double {name}[] = {{{numbers}}};")
            return
    raise ArithmeticError(f"{name} does not converge")


def emit_hankel(order: int) -> None:
    """The four series of H = J + iY: two up to x = 8 and two beyond."""
    def first_kind(t: mp.mpf) -> mp.mpf:
        x = mp.sqrt(32 * (t + 1))
        return mp.besselj(order, x) / x**order

    def second_kind(t: mp.mpf) -> mp.mpf:
        x = mp.sqrt(32 * (t + 1))
        return (mp.bessely(order, x) - 2 / mp.pi * (mp.log(x) * mp.besselj(order, x) - order / x)) / x**order

    def envelope(t: mp.mpf) -> mp.mpc:
        x = 1 / mp.sqrt(t)
        return mp.sqrt(x) * mp.hankel1(order, x) * mp.expj((2 * order + 1) * mp.pi / 4 - x)

    j, y, modulus, phase = [
        ("J₀(x)", "Y₀(x) − (2/π) log(x) J₀(x)", "√x |H₀(x)|", "x (arg H₀(x) − x + π/4)"),
        ("J₁(x) / x", "(Y₁(x) − (2/π) (log(x) J₁(x) − 1/x)) / x", "√x |H₁(x)|", "x (arg H₁(x) − x + 3π/4)"),
    ][order]
    end = mp.mpf(1) / 64
    emit(f"J{order}_SERIES", f"{j}, with t = x²/32 − 1 and x ≤ 8", first_kind, -1 + TINY, 1, 3e-17 / 4**order)
    emit(f"Y{order}_SERIES", f"{y}, likewise", second_kind, -1 + TINY, 1, 3e-17 / 4**order)
    emit(f"MODULUS{order}_SERIES", f"{modulus}, with t = 1/x² and x ≥ 8", lambda t: abs(envelope(t)), TINY, end, 6e-17)
    emit(f"PHASE{order}_SERIES", f"{phase}, likewise", lambda t: mp.arg(envelope(t)) / mp.sqrt(t), TINY, end, 5e-16)


def main() -> None:
    print("/* Polynomials in t, the constant term first. Written by coefficients.py. */\n#pragma once")
    half_ln2, half_pi = mp.log(2) / 2 * 1.001, mp.pi / 2 * 1.001
    emit("LOG_SERIES", "(2 atanh(s) − 2s) / s³, with t = s² and |s| ≤ 3 − 2√2",
         lambda t: 2 * (mp.atanh(mp.sqrt(t)) - mp.sqrt(t)) / t**1.5, 0, (3 - 2 * mp.sqrt(2)) ** 2, 1e-15)
    emit("EXP_SERIES", "(exp(t) − 1) / t, with |t| ≤ log(2) / 2",
         lambda t: mp.expm1(t) / t, -half_ln2, half_ln2, 1e-16)
    emit("SIN_SERIES", "(sin(x) − x) / x³, with t = x² and |x| ≤ π/2",
         lambda t: (mp.sin(mp.sqrt(t)) - mp.sqrt(t)) / t**1.5, 0, half_pi**2, 2e-17)
    emit("COS_SERIES", "(cos(x) − 1) / x², likewise",
         lambda t: (mp.cos(mp.sqrt(t)) - 1) / t, 0, half_pi**2, 2e-17)
    emit_hankel(0)
    emit_hankel(1)


if __name__ == "__main__":
    main()
