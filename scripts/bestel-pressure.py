#!/usr/bin/python3
"""Prints the cavity pressure of Arostica et al. 2025 as a table, in ms and kPa.

It follows Bestel's equation from zero, by the classical Runge-Kutta method.
"""
import math

END, STEPS_A_ROW = 1000, 100  # a row each ms


def rate(time: float, pressure: float) -> float:
    """dp/dt in kPa/ms."""
    before_diastole = (1 - math.tanh((time - 484) / 5)) / 2
    systole = (1 + math.tanh((time - 170) / 5)) / 2 * before_diastole
    speed = 5 * systole - 30 * (1 - systole) + 5 * before_diastole + 1  # 1/s
    return (16 * max(speed, 0) + 7 * before_diastole - abs(speed) * pressure) / 1000


def advance(time: float, pressure: float, step: float) -> float:
    first = rate(time, pressure)
    second = rate(time + step / 2, pressure + step / 2 * first)
    third = rate(time + step / 2, pressure + step / 2 * second)
    fourth = rate(time + step, pressure + step * third)
    return pressure + step / 6 * (first + 2 * second + 2 * third + fourth)


def main() -> None:
    print("# Written by scripts/bestel-pressure.py, in ms and kPa.\ntime,pressure\n0,0")
    pressure = 0.0
    for row in range(END):
        for k in range(STEPS_A_ROW):
            pressure = advance(row + k / STEPS_A_ROW, pressure, 1 / STEPS_A_ROW)
        print(f"{row + 1},{pressure:.7f}")


if __name__ == "__main__":
    main()
