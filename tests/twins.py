"""Slow, readable versions of the kernels, written straight from docs/conventions.md."""

import numpy as np
from scipy import integrate


def _gjr(p, sigma, z, abs_mean):
    e = sigma * z
    return np.sqrt(
        p["omega"] + (p["alpha"] + p.get("gamma", 0) * (e < 0)) * e**2 + p.get("beta", 0) * sigma**2
    )


def _egarch(p, sigma, z, abs_mean):
    news = p["alpha"] * z + p["gamma"] * (abs(z) - abs_mean)
    return np.exp((p["omega"] + news + p["beta"] * np.log(sigma**2)) / 2)


def _family(p, sigma, z, abs_mean):
    u, delta = z - p.get("shift", 0), p["delta"]
    growth = p["alpha"] * (abs(u) - p["gamma"] * u) ** delta + p["beta"]
    return (p["omega"] + growth * sigma**delta) ** (1 / delta)


# A new volatility model needs an entry.
TWINS = {"arch": _gjr, "garch": _gjr, "gjr": _gjr, "egarch": _egarch, "aparch": _family, "fgarch": _family}


def next_sigma(volatility, p, sigma, z, abs_mean):
    return TWINS[volatility](p, sigma, z, abs_mean)


def abs_mean(law):
    return -2 * integrate.quad(lambda z: z * law.pdf(z), -np.inf, 0, epsabs=1e-12)[0]


def filter_path(volatility, p, law, returns):
    """The means and sigmas of each day and of the next one."""
    r, mu, power = np.asarray(returns), p.get("mu", 0), p.get("delta", 2)
    means = np.append(mu, mu + p.get("ar1", 0) * (r - mu))
    residuals, size = r - means[:-1], abs_mean(law) if volatility == "egarch" else None
    sigmas = [np.mean(np.abs(residuals) ** power) ** (1 / power)]
    for e in residuals:
        sigmas.append(next_sigma(volatility, p, sigmas[-1], e / sigmas[-1], size))
    return means, np.array(sigmas)


def daily_loglik(volatility, p, law, returns):
    means, sigmas = filter_path(volatility, p, law, returns)
    return law.logpdf((np.asarray(returns) - means[:-1]) / sigmas[:-1]) - np.log(sigmas[:-1])
