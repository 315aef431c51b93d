"""The worst case of one step of α-descent in PEPit, whose dual solution is its certificate."""

from importlib.metadata import version

from harness import Work, serve
from pepit_grid import worst_case


def rates(constants: list[list[float]]) -> Work:
    worst_case(*constants[0])  # The first solve loads the solver.
    return lambda: [worst_case(*point) for point in constants]


if __name__ == "__main__":
    serve(version("PEPit"), rates)
