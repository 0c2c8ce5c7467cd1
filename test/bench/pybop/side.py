"""PyBOP's side of the fit benchmark. Each optimiser is stopped as soon as one of its candidates reaches the target error,
or once it has taken longer than the fastest before it.

Usage: side.py CASE_JSON. Prints what each optimiser took, from building the model to that candidate.
"""

import contextlib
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
    "SLSQP": lambda problem: pybop.SciPyMinimize(problem, pybop.SciPyMinimizeOptions(method="SLSQP", tol=1e-14)),
    "L-BFGS-B": lambda problem: pybop.SciPyMinimize(problem, pybop.SciPyMinimizeOptions(method="L-BFGS-B", tol=1e-14)),
    "CMA-ES": lambda problem: pybop.CMAES(problem, pybop.PintsOptions(max_iterations=60, max_unchanged_iterations=60)),
}
MOST_CPU_SECONDS = 90


class Stopped(BaseException):
    """Not an Exception, so that nothing on the way takes it for a failed candidate."""


class Watched(pybop.Problem):
    evaluations = 0
    least = np.inf
    deadline = np.inf

    def evaluate_batch(self, inputs, calculate_sensitivities=False):
        evaluation = super().evaluate_batch(inputs, calculate_sensitivities)
        self.evaluations += len(inputs)
        self.least = min(self.least, float(np.min(evaluation.values)))
        if self.least <= CASE["target"] or time.process_time() > self.deadline:
            raise Stopped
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


def numerics(model):
    """Cellwire's mesh and tolerances."""
    meshes, methods = model.default_submesh_types, model.default_spatial_methods
    for domain in ["negative particle", "positive particle"]:
        meshes[domain], methods[domain] = pybamm.Uniform1DSubMesh, pybamm.FiniteVolume()
    solver = pybamm.IDAKLUSolver(rtol=1e-6, atol=1e-6, on_failure="ignore")
    return {"var_pts": MESH, "submesh_types": meshes, "spatial_methods": methods, "solver": solver}


def measure():
    values = values_with([1.0] * len(SCALED))
    values["Current function [A]"] = pybamm.Interpolant(TIME, CURRENT, pybamm.t)
    model = pybamm.lithium_ion.DFN()
    simulation = pybamm.Simulation(model, parameter_values=values, **numerics(model))
    voltage = simulation.solve([0, TIME[-1]], t_interp=TIME)["Voltage [V]"](TIME) + np.array(CASE["noise"])
    return pybop.Dataset({"Time [s]": TIME, "Current [A]": CURRENT, "Voltage [V]": voltage})


def race(optimiser, dataset, allowed):
    np.random.seed(0)
    began, cpu = time.perf_counter(), time.process_time()
    free = [pybop.Parameter(bounds=CASE["bounds"], initial_value=x, transformation=pybop.LogTransformation()) for x in CASE["starts"]]
    model = pybamm.lithium_ion.DFN()
    simulator = pybop.pybamm.Simulator(model, values_with(free), protocol=dataset, **numerics(model))
    assert simulator.has_sensitivities and not simulator.requires_model_rebuild
    problem = Watched(simulator, pybop.RootMeanSquaredError(dataset))
    problem.deadline = cpu + allowed
    with contextlib.suppress(Stopped):
        optimiser(problem).run()
    return {"seconds": time.perf_counter() - began, "cpu": time.process_time() - cpu, "evaluations": problem.evaluations, "rmse": problem.least}


data, allowed = measure(), MOST_CPU_SECONDS
for name, optimiser in OPTIMISERS.items():
    row = race(optimiser, data, allowed)
    if row["rmse"] <= CASE["target"]:
        allowed = min(allowed, row["cpu"])
    print(json.dumps({"name": f"PyBOP {pybop.__version__}, {name}", **row}), flush=True)
