"""`aifmm fit` against the same model in dense LAPACK, and against fields whose parameters are known."""
import json
import os
import subprocess
from dataclasses import dataclass

import numpy as np
import pytest
from scipy import linalg, optimize
from scipy.spatial.distance import cdist

KERNELS = {
    "exponential": lambda s: np.exp(-s),
    "gaussian": lambda s: np.exp(-s * s),
    "matern32": lambda s: (1 + 3 ** 0.5 * s) * np.exp(-3 ** 0.5 * s),
    "matern52": lambda s: (1 + 5 ** 0.5 * s + 5 * s * s / 3) * np.exp(-5 ** 0.5 * s),
}


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(name, points, **columns):
    header = ",".join([*"xyz"[:points.shape[1]], *columns])
    np.savetxt(name, np.column_stack([points, *columns.values()]), delimiter=",", header=header, comments="")


def fit(*arguments):
    """The report, the predictions' values and deviations, and what went to standard error."""
    done = subprocess.run([os.environ["AIFMM_PROGRAM"], "fit", "--points", "data.csv", "--values", "v", "--json",
                           "--predict-out", "out.csv", *map(str, arguments)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout), np.loadtxt("out.csv", delimiter=",", skiprows=1, ndmin=2), done.stderr


def on_earth(degrees):
    lon, lat = np.radians(degrees.T)
    return 6371 * np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def draw(random, sites, kernel, length, scale):
    covariance = scale * (KERNELS[kernel](cdist(sites, sites) / length) + 1e-10 * np.eye(len(sites)))
    return linalg.cholesky(covariance, lower=True) @ random.standard_normal(len(sites))


@dataclass
class Dense:
    points: np.ndarray
    values: np.ndarray
    trend: str = "constant"
    noise: object = 0.0
    lonlat: bool = False

    def terms(self, points):
        count = {"none": 0, "constant": 1, "linear": 1 + points.shape[1]}[self.trend]
        return np.column_stack([np.ones(len(points)), points])[:, :count]

    def covariance(self, points, kernel, length, scale, **_):
        place = on_earth if self.lonlat else np.asarray
        return scale * KERNELS[kernel](cdist(place(points), place(self.points)) / length)

    def solve(self, model):
        matrix = self.covariance(self.points, **model)
        matrix[np.diag_indices_from(matrix)] += model["nugget"] + self.noise ** 2
        factors, x = linalg.cho_factor(matrix), self.terms(self.points)
        weighted = linalg.cho_solve(factors, x)
        dispersion = np.linalg.inv(x.T @ weighted)
        beta = dispersion @ weighted.T @ self.values
        return factors, weighted, dispersion, beta, self.values - x @ beta

    def log_likelihood(self, model):
        factors, _, _, _, rest = self.solve(model)
        return -(len(rest) * np.log(2 * np.pi) + 2 * np.log(np.diag(factors[0])).sum() +
                 rest @ linalg.cho_solve(factors, rest)) / 2

    def predict(self, model, points):
        factors, weighted, dispersion, beta, rest = self.solve(model)
        k = self.covariance(points, **model)
        u = self.terms(points) - k @ weighted
        variance = model["scale"] - np.sum(k * linalg.cho_solve(factors, k.T).T, 1) + np.sum(u * (u @ dispersion), 1)
        return self.terms(points) @ beta + k @ linalg.cho_solve(factors, rest), np.sqrt(variance)

    def maximum(self, start, free):
        def depth(logs):
            return -self.log_likelihood({**start, **dict(zip(free, np.exp(logs)))})
        return -optimize.minimize(depth, np.log([start[name] for name in free]), method="L-BFGS-B",
                                  options={"eps": 1e-5, "ftol": 1e-7}).fun


def assert_like_dense(dense, report, out, new):
    assert report["log_likelihood"] == pytest.approx(dense.log_likelihood(report), abs=0.01)
    values, deviations = dense.predict(report, new)
    assert np.max(np.abs(out[:, -2] - values) / deviations) < 0.001
    assert out[:, -1] == pytest.approx(deviations, rel=0.01)
    assert report["trend_coefficients"] == pytest.approx(dense.solve(report)[3], rel=1e-5)


@pytest.mark.parametrize("dimension, n, kernel, length, nugget, trend, variant", [
    (2, 1000, "matern32", 0.2, 0.01, "constant", "any kernel"),
    (2, 1300, "gaussian", 0.15, 1e-4, "linear", "clusters"),
    (1, 1000, "exponential", 0.05, 0.1, "none", "held scale"),
    (3, 700, "matern52", 0.4, 0.02, "linear", "noise"),
    (2, 700, "matern52", 400, 0.05, "constant", "lonlat"),
])
def test_agrees_with_dense(dimension, n, kernel, length, nugget, trend, variant):
    random = np.random.default_rng(n + dimension)
    points, new = random.random((n, dimension)), random.uniform(-0.1, 1.1, (100, dimension))
    if variant == "clusters":
        points = points[random.integers(0, 30, n)] + 0.03 * random.standard_normal((n, 2))
    if lonlat := variant == "lonlat":
        points, new = 30 * points + [-10, 45], 30 * new + [-10, 45]
    noise = random.uniform(0, 0.4, n) * (variant == "noise")
    values = (draw(random, on_earth(points) if lonlat else points, kernel, length, 2) + 1e4 * (trend != "none") +
              5 * points[:, 0] * (trend == "linear") + np.sqrt(nugget + noise ** 2) * random.standard_normal(n))
    write("data.csv", points, v=values, error=noise)
    write("new.csv", new)
    options = {"held scale": ["--scale", 2], "noise": ["--noise", "error"], "lonlat": ["--lonlat"]}.get(variant, [])
    report, out, _ = fit("--predict", "new.csv", "--trend", trend, *options,
                         *([] if variant == "any kernel" else ["--kernel", kernel]))

    dense = Dense(points, values, trend, noise, lonlat)
    assert (report["n"], report["kernel"], report["trend"]) == (n, kernel, trend)
    assert_like_dense(dense, report, out, new)
    truth = {"kernel": kernel, "length": length, "scale": 2, "nugget": nugget}
    free = [name for name in ("length", "scale", "nugget") if not (name == "scale" and variant == "held scale")]
    assert report["log_likelihood"] == pytest.approx(dense.maximum(truth, free), abs=0.1)


def test_known_fields_come_back_and_bands_cover():
    random = np.random.default_rng(3)
    found, covered, errors = [], [], []
    for _ in range(4):
        points = random.random((1200, 2))
        field = 50 + draw(random, points, "matern32", 0.1, 4)
        values = field + 0.3 * random.standard_normal(len(field))
        write("data.csv", points[:800], v=values[:800])
        write("new.csv", points[800:])
        report, out, messages = fit("--predict", "new.csv", "--kernel", "matern32")
        assert "warning" not in messages
        found.append([report[name] for name in ("length", "scale", "nugget", "cross_validation_coverage")])
        covered.append(np.mean(np.abs(out[:, 2] - field[800:]) <= 1.96 * out[:, 3]))
        errors.append(report["cross_validation_rmse"] / np.sqrt(np.mean((out[:, 2] - values[800:]) ** 2)))
    assert np.mean(found, axis=0)[:3] == pytest.approx([0.1, 4, 0.09], rel=0.2)
    assert [np.mean(covered), np.mean(found, axis=0)[3]] == pytest.approx([0.95, 0.95], abs=0.02)
    assert np.mean(errors) == pytest.approx(1, abs=0.1)


def test_estimated_deviations_say_how_close_they_are():
    random = np.random.default_rng(4)
    points = random.random((2500, 2))
    points = points[np.hypot(*(points - 0.5).T) > 0.2]
    values = np.sin(5 * points[:, 0]) + 0.1 * random.standard_normal(len(points))
    write("data.csv", points, v=values)
    report, out, messages = fit("--grid", 0.004, "--kernel", "matern32", "--length", 0.3, "--scale", 1,
                                "--nugget", 0.01)
    assert report["deviations"] == "estimated" and "the deviations are estimated" in messages
    assert len(out) == 251 ** 2 and out[3, 0] == 0.012
    some = out[random.choice(len(out), 1500)]
    means, deviations = Dense(points, values).predict(report, some[:, :2])
    assert np.max(np.abs(some[:, 2] - means) / deviations) < 0.001
    errors = np.abs(some[:, 3] / deviations - 1)
    assert 0 < np.quantile(errors, 0.98) <= report["deviation_error"] <= 0.01


def test_repeated_sites_are_withheld_together_and_give_the_nugget():
    random = np.random.default_rng(5)
    points = np.repeat(random.random((150, 2)), 2, axis=0)
    values = np.repeat(random.standard_normal(150), 2) + 1e-3 * random.standard_normal(300)
    write("data.csv", points, v=values)
    report, _, messages = fit("--grid", 0.5)
    assert report["nugget"] == pytest.approx(1e-6, rel=0.3)
    assert report["cross_validation_rmse"] > 0.9 * values.std() and "no better than by their mean" in messages
