"""Two-regime Markov-switching GARCH: its filter, its estimation and its simulation."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from tailbook.forecasting.base import Forecaster, Prediction, Schedule, joined_chunks, standardised_chunk
from tailbook.forecasting.parametric import CHUNK_DAYS
from tailbook.laws.mixture import NormalMixture
from tailbook.laws.predictive import Predictive
from tailbook.models.quadratic import best_step, bfgs_update, copy_into, dot, scratch_rows
from tailbook.models.simulation import Paths
from tailbook.support.cache import Arrays
from tailbook.support.checks import Array, Seed, check_count
from tailbook.support.errors import InputError
from tailbook.support.jit import exact_kernel, kernel
from tailbook.support.special import exp, log
from tailbook.support.workers import run_tasks

NAMES = ("omega1", "omega2", "alpha1", "alpha2", "beta", "p11", "p22")
_OMEGA1, _OMEGA2, _ALPHA1, _ALPHA2, _BETA, _P11, _P22 = range(len(NAMES))
_REGIMES_SWAPPED = [_OMEGA2, _OMEGA1, _ALPHA2, _ALPHA1, _BETA, _P22, _P11]
# The search moves ln omega, alpha, beta and the log-odds of staying, each divided by its entry here.
_UNITS = np.array([1, 1, 0.3, 0.1, 0.1, 2, 2])
_BOX = np.array([(-9, -9, 0, 0, 0, -5, -5), (4, 4, 1, 1, 0.999, 9, 9)]) / _UNITS
_STARTS = np.array([(-0.7, -4.5, 0.03, 0.06, 0.9, 1, 4.5), (-0.3, -2, 0.2, 0.3, 0.5, 2, 4)]) / _UNITS
_WIDTH, _TOLERANCE, _MOST_STEPS = 1e-5, 1e-5, 400


@exact_kernel
def _advance(
    theta: Array, i: int, r: float, p: float, h1: float, h2: float
) -> tuple[float, float, float, float]:
    """From today's chance of regime 1 and both variances to tomorrow's, and sqrt(2 pi) times the density."""
    w1, w2 = 1 / h1, 1 / h2
    f1 = p * math.sqrt(w1) * exp(-0.5 * r * r * w1) + 1e-300
    f2 = (1 - p) * math.sqrt(w2) * exp(-0.5 * r * r * w2) + 1e-300
    seen, stay1, stay2 = f1 / (f1 + f2), theta[_P11, i], theta[_P22, i]
    following = seen * stay1 + (1 - seen) * (1 - stay2)
    past1 = h2 + (h1 - h2) * seen * stay1 / following
    past2 = h2 + (h1 - h2) * seen * (1 - stay1) / (1 - following)
    next1 = theta[_OMEGA1, i] + theta[_ALPHA1, i] * r * r + theta[_BETA, i] * past1
    next2 = theta[_OMEGA2, i] + theta[_ALPHA2, i] * r * r + theta[_BETA, i] * past2
    return following, next1, next2, f1 + f2


@kernel
def _logliks(theta: Array, r: Array, start: float) -> Array:
    """Ln L for each column of parameters. The columns run side by side, so that the loop vectorises."""
    lanes = theta.shape[1]
    p, h1, h2, total = np.empty(lanes), np.full(lanes, start), np.full(lanes, start), np.zeros(lanes)
    for i in range(lanes):
        p[i] = (1 - theta[_P22, i]) / (2 - theta[_P11, i] - theta[_P22, i])
    for today in r:
        for i in range(lanes):
            p[i], h1[i], h2[i], density = _advance(theta, i, today, p[i], h1[i], h2[i])
            total[i] += log(density) - 0.5 * math.log(2 * math.pi)
    return total


@kernel
def _filter(theta: Array, r: Array, start: float) -> Array:
    """Each day's chance of regime 1 and both variances, from the days before it; one more day than ``r``."""
    result = np.empty((r.size + 1, 3))
    p, h1, h2 = (1 - theta[_P22, 0]) / (2 - theta[_P11, 0] - theta[_P22, 0]), start, start
    for t in range(r.size + 1):
        result[t, 0], result[t, 1], result[t, 2] = p, h1, h2
        if t < r.size:
            p, h1, h2, _ = _advance(theta, 0, r[t], p, h1, h2)
    return result


@kernel
def _simulate(theta: Array, z: Array, uniforms: Array) -> Array:
    """The standard deviation of the regime in force, paths by days."""
    sigma = np.empty(z.shape)
    for path in range(len(z)):
        p, h1, h2 = (
            (1 - theta[_P22, 0]) / (2 - theta[_P11, 0] - theta[_P22, 0]),
            theta[_OMEGA1, 0],
            theta[_OMEGA2, 0],
        )
        chance = p
        for t in range(z.shape[1]):
            first = uniforms[path, t] < chance
            sigma[path, t], chance = (
                math.sqrt(h1 if first else h2),
                theta[_P11, 0] if first else 1 - theta[_P22, 0],
            )
            p, h1, h2, _ = _advance(theta, 0, sigma[path, t] * z[path, t], p, h1, h2)
    return sigma


@kernel
def _stencil(x: Array) -> Array:
    """The parameters at a point and a step either way along each axis, as 16 columns to fill the registers."""
    theta = np.empty((7, 16))
    for j in range(7):
        for i in range(16):
            value = (x[j] + _WIDTH * ((i == j + 1) - (i == j + 8))) * _UNITS[j]
            theta[j, i] = (
                math.exp(value) if j <= _OMEGA2 else value if j <= _BETA else 1 / (1 + math.exp(-value))
            )
    return theta


@kernel
def _climb(r: Array, variance: float, box: Array, x: Array) -> tuple[float, bool]:
    """Move ``x`` to a local maximum by quasi-Newton steps; return ln L there and whether it converged."""
    values, curvature = _logliks(_stencil(x), r, variance), np.zeros((7, 7))
    slope, step, trial, change = np.empty(7), np.empty(7), np.empty(7), np.empty(7)
    scratch = np.empty((scratch_rows(7), 7))
    restart, restarted_at = True, -np.inf
    for _ in range(_MOST_STEPS):
        for j in range(7):
            slope[j] = (values[j + 1] - values[j + 8]) / (2 * _WIDTH)
        if restart:
            if values[0] - restarted_at < 100 * _TOLERANCE:
                return values[0], True
            for j in range(7):
                for i in range(7):
                    bend = abs(values[j + 1] + values[j + 8] - 2 * values[0]) / _WIDTH**2
                    curvature[i, j] = (bend + 0.1) * (i == j)
            restarted_at = values[0]
        restart, length = True, 1.0
        gain = best_step(curvature, slope, x, box[0], box[1], step, scratch)
        while restart and gain * length > _TOLERANCE:
            for j in range(7):
                trial[j] = min(max(x[j] + length * step[j], box[0, j]), box[1, j])
            reached = _logliks(_stencil(trial), r, variance)
            restart, length = not reached[0] > values[0] + 1e-4 * length * dot(slope, step), length / 3
            if not restart:
                for j in range(7):
                    step[j], change[j] = (
                        trial[j] - x[j],
                        slope[j] - (reached[j + 1] - reached[j + 8]) / (2 * _WIDTH),
                    )
                bfgs_update(curvature, step, change, scratch)
                copy_into(x, trial)
                values = reached
    return values[0], False


def _checked(params: Mapping[str, float]) -> Array:
    if set(params.keys()) != set(NAMES):
        raise InputError(f"This model needs values for exactly {list(NAMES)}; got {dict(params)}.")
    theta = np.array([[params[name]] for name in NAMES], dtype=float)
    if not (
        (theta >= 0).all()
        and (theta[[_OMEGA1, _OMEGA2, _P11, _P22]] > 0).all()
        and (theta[[_BETA, _P11, _P22]] < 1).all()
        and theta.max() < np.inf
    ):
        raise InputError(
            "omega must be positive, alpha not negative, beta in [0, 1) and p11 and p22 in (0, 1)."
        )
    return theta


@dataclass(frozen=True)
class MarkovGARCH(Forecaster):
    r"""GARCH with two hidden regimes, normal shocks and mean zero (Klaassen, 2002).

    The regime :math:`s_t` is a Markov chain that stays put with probability ``p11`` or ``p22``, and
    :math:`r_t = \sqrt{h_{s_t, t}}\, z_t`, where

    .. math:: h_{j,t} = \omega_j + \alpha_j r_{t-1}^2 + \beta E[h_{s_{t-1}, t-1} \mid s_t = j, r_1, \dots, r_{t-1}].

    The regimes share :math:`\beta`, and regime 1 is the one with the larger :math:`\omega`. Estimation is by
    maximum likelihood with Hamilton's (1989) filter, and the forecast is a mixture of two normal laws. A fit
    takes milliseconds, far longer than one of ``Model``, so consider ``refit_every``.

    Parameters
    ----------
    params : mapping, optional
        Known values of ``omega1``, ``omega2``, ``alpha1``, ``alpha2``, ``beta``, ``p11`` and ``p22``, to
        forecast with in place of estimates, or to simulate from.
    """

    params: Mapping[str, float] | None = None
    shortest_window = 100

    def __post_init__(self) -> None:
        if self.params is not None:
            _checked(self.params)

    def __str__(self) -> str:
        return "MS(2)-GARCH-norm"

    def simulate(self, days: int, paths: int = 1, seed: Seed = None, burn: int = 1000) -> Paths:
        """Simulate as :meth:`Model.simulate` does; ``sigma`` is that of the regime in force, which is hidden."""
        if self.params is None:
            raise InputError("To simulate, give the parameters: MarkovGARCH(params).simulate(days).")
        shape = check_count(paths, "paths"), check_count(days, "days") + check_count(burn, "burn", 0)
        rng = np.random.default_rng(seed)
        z = rng.standard_normal(shape)
        sigma = _simulate(_checked(self.params), z, rng.random(shape))[:, burn:].T
        if not sigma.max() < 1e100:
            raise InputError("The simulated volatility explodes. Use smaller values of alpha or beta.")
        return Paths(sigma * z[:, burn:].T, np.zeros(sigma.shape), sigma)

    def _fit_chunk(self, returns: Array, chunk: Array) -> Arrays:
        r, windows, scale, _ = standardised_chunk(returns, chunk)
        units = np.array([scale**2] * 2 + [1] * 5)
        starts, fits, states = list(_STARTS.copy()), [], []
        for first, last, until in windows:
            variance = np.mean(r[first:last] ** 2)
            if self.params is None:
                runs = [(*_climb(r[first:last], variance, _BOX, x), x) for x in starts]
                _, converged, point = max(runs, key=lambda run: run[0])
                theta, starts = _stencil(point)[:, :1].copy(), [point]
                theta = theta if theta[_OMEGA1] >= theta[_OMEGA2] else theta[_REGIMES_SWAPPED]
            else:
                theta, converged = _checked(self.params) / units[:, None], True
            loglik = _logliks(theta, r[first:last], variance)[0] - (last - first) * np.log(scale)
            fits.append([*theta[:, 0] * units, loglik, converged])
            states.append(_filter(theta, r[first : until - 1], variance)[last - first :] * [1, *units[:2]])
        return {"fits": np.array(fits), "states": np.concatenate(states)}

    def _predict(self, returns: Array, schedule: Schedule, n_jobs: int | None) -> Prediction:
        parts = run_tasks(
            lambda chunk: self._fit_chunk(returns, chunk), schedule.chunks(CHUNK_DAYS), str(self), n_jobs
        )
        found = joined_chunks(parts)
        (*estimates, loglik, converged), (p, h1, h2) = found["fits"].T, found["states"].T
        variance = p * h1 + (1 - p) * h2
        shocks = NormalMixture(p, np.sqrt(h1 / variance), np.sqrt(h2 / variance))
        return Prediction(
            Predictive(np.zeros(p.size), np.sqrt(variance), shocks),
            dict(zip(NAMES, estimates, strict=True)),
            loglik,
            converged > 0 if self.params is None else None,
        )
