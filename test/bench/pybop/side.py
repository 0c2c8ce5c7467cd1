"""PyBOP's side of the fit benchmark. Each optimiser is stopped as soon as one of its candidates reaches the target error.

Usage: side.py CASE_JSON. Prints what each optimiser took, from building the model to that candidate.
"""

import json
import os
import sys
import time

os.environ["PYBAMM_DISABLE_TELEMETRY"] = "true"

import numpy as np
import pybamm
import pybop

CASE = json.loads(sys.argv[1])
TIME, CURRENT = np.array(CASE["time"], float), np.array(CASE["current"], float)
SCALED = [
    "Negative particle diffusivity [m2.s-1]",
    "Positive particle diffusivity [m2.s-1]",
    "Negative electrode exchange-current density [A.m-2]",
    "Electrolyte diffusivity [m2.s-1]",
]
MESH = {name: 20 for name in ["x_n", "x_s", "x_p", "r_n", "r_p"]}
OPTIMISERS = {
    "L-BFGS-B": lambda problem: pybop.SciPyMinimize(problem, pybop.SciPyMinimizeOptions(method="L-BFGS-B", tol=1e-14)),
    "SLSQP": lambda problem: pybop.SciPyMinimize(problem, pybop.SciPyMinimizeOptions(method="SLSQP", tol=1e-14)),
    "CMA-ES": lambda problem: pybop.CMAES(problem, pybop.PintsOptions(max_iterations=60, max_unchanged_iterations=60)),
}


class Reached(BaseException):
    """Not an Exception, so that nothing on the way takes it for a failed candidate."""


class Watched(pybop.Problem):
    evaluations = 0

    def evaluate_batch(self, inputs, calculate_sensitivities=False):
        evaluation = super().evaluate_batch(inputs, calculate_sensitivities)
        self.evaluations += len(inputs)
        rmse = float(np.min(evaluation.values))
        if rmse <= CASE["target"]:
            raise Reached(rmse)
        return evaluation


def scaled(original, factor):
    if callable(original):
        return lambda *args: pybamm.Parameter(factor) * original(*args)
    return lambda *args: pybamm.Parameter(factor) * original


def values_with(factors):
    values = pybamm.ParameterValues("Chen2020")
    for k, (name, factor) in enumerate(zip(SCALED, factors)):
        values.update({name: scaled(values[name], f"Factor {k}"), f"Factor {k}": factor})
    return values


def solver():
    return pybamm.IDAKLUSolver(rtol=1e-6, atol=1e-6, on_failure="ignore")


def measure():
    values = values_with([1.0] * len(SCALED))
    values["Current function [A]"] = pybamm.Interpolant(TIME, CURRENT, pybamm.t)
    simulation = pybamm.Simulation(pybamm.lithium_ion.DFN(), parameter_values=values, var_pts=MESH, solver=solver())
    voltage = simulation.solve([0, TIME[-1]], t_interp=TIME)["Voltage [V]"](TIME) + np.array(CASE["noise"])
    return pybop.Dataset({"Time [s]": TIME, "Current [A]": CURRENT, "Voltage [V]": voltage})


def race(optimiser, dataset):
    np.random.seed(0)
    began, cpu = time.perf_counter(), time.process_time()
    free = [pybop.Parameter(bounds=CASE["bounds"], initial_value=x, transformation=pybop.LogTransformation()) for x in CASE["starts"]]
    simulator = pybop.pybamm.Simulator(pybamm.lithium_ion.DFN(), values_with(free), protocol=dataset, var_pts=MESH, solver=solver())
    problem = Watched(simulator, pybop.RootMeanSquaredError(dataset))
    try:
        rmse = float(optimiser(problem).run().best_cost)
    except Reached as reached:
        rmse = reached.args[0]
    return {"seconds": time.perf_counter() - began, "cpu": time.process_time() - cpu, "evaluations": problem.evaluations, "rmse": rmse}


data = measure()
for name, optimiser in OPTIMISERS.items():
    print(json.dumps({"name": f"PyBOP {pybop.__version__}, {name}", **race(optimiser, data)}), flush=True)
