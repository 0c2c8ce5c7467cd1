"""PyBaMM's side of the benchmark, at its best: the default solver, built once, and only the voltage as output.

Usage: side.py CASE_JSON. Prints the least time of the case's repeats, with its voltages and those of a tight run.
"""

import json
import math
import os
import sys
import time

os.environ["PYBAMM_DISABLE_TELEMETRY"] = "true"

import numpy as np
import pybamm

CASE = json.loads(sys.argv[1])
MODELS = {"spm": pybamm.lithium_ion.SPM, "spme": pybamm.lithium_ion.SPMe, "dfn": pybamm.lithium_ion.DFN}
VOLTAGE = "Voltage [V]"


def simulation(tolerance, changes, outputs=(VOLTAGE,), **more):
    model = MODELS[CASE["model"]](CASE.get("options", {}))
    meshes, methods = model.default_submesh_types, model.default_spatial_methods
    for domain in ["negative particle", "positive particle"]:
        meshes[domain], methods[domain] = pybamm.Uniform1DSubMesh, pybamm.FiniteVolume()
    values = pybamm.ParameterValues("Chen2020")
    values.update(changes)
    return pybamm.Simulation(
        model,
        parameter_values=values,
        var_pts={name: 20 for name in ["x_n", "x_s", "x_p", "r_n", "r_p"]},
        submesh_types=meshes,
        spatial_methods=methods,
        solver=pybamm.IDAKLUSolver(rtol=tolerance, atol=tolerance, output_variables=list(outputs)),
        **more,
    )


def discharge(tolerance):
    built = simulation(tolerance, {"Current function [A]": 5.0})
    times = np.arange(0, 4001, 10.0)
    return lambda: built.solve([0, 4000], t_interp=times)[VOLTAGE].entries[:-1]


def drive(tolerance):
    times, currents = np.loadtxt(CASE["file"], delimiter=",", unpack=True)
    changes = {"Current function [A]": pybamm.Interpolant(times, currents, pybamm.t), "Upper voltage cut-off [V]": 4.4}
    built = simulation(tolerance, changes)
    return lambda: built.solve(times, t_interp=times)[VOLTAGE].entries


def stepped(tolerance):
    built = simulation(tolerance, {"Current function [A]": "[input]"})
    built.build()

    def run():
        solution, voltages = None, [4.1]
        for second in range(CASE["seconds"]):
            current = 2.5 + 2 * math.sin(second / 30) + (voltages[-1] - 3.7)
            inputs = {"Current function [A]": current}
            solution = built.solver.step(solution, built.built_model, 1.0, t_interp=[0, 1], inputs=inputs, save=False)
            voltages.append(float(solution[VOLTAGE].entries[-1]))
        return np.array(voltages[1:])

    return run


def cycles(tolerance):
    experiment = pybamm.Experiment([tuple(CASE["steps"])] * CASE["cycles"], period="1000 hours")
    built = simulation(tolerance, {}, outputs=(), experiment=experiment)
    built.build_for_experiment()

    def run():
        solution = built.solve(calc_esoh=False, save_at_cycles=CASE["cycles"])
        return np.array([solution.last_state[VOLTAGE].entries[-1]])

    return run


WORK = {"discharge": discharge, "drive": drive, "stepped": stepped, "cycles": cycles}[CASE["kind"]]
run = WORK(CASE["tolerance"])
if "csv" in CASE:
    np.savetxt(CASE["csv"], run())
    sys.exit()

seconds = []
while len(seconds) <= CASE["repeats"] or 1000 * sum(seconds) < CASE["spanMs"]:
    began = time.perf_counter()
    voltage = run()
    seconds.append(time.perf_counter() - began)
tight = WORK(CASE["tight"])()
print(json.dumps({"version": pybamm.__version__, "ms": 1000 * min(seconds), "voltage": list(voltage), "tight": list(tight)}))
