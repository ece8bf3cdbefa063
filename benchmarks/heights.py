"""Antenna heights, reflections and ducts on a 5,000-point profile, beside SciPy's general solvers."""

import statistics
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

from harness import built_site, median_s, open_idle, seconds

# isort: split
import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import minimize

from hopscope.models.clearance.antenna_heights import Hurdles
from hopscope.models.ray_trace.atmosphere import elevated_duct
from hopscope.models.ray_trace.rays import trace
from hopscope.models.ray_trace.surface import Surface
from support.made_paths import write_lake

POINTS = 5000


def optimum() -> None:
    share = np.linspace(0, 1, POINTS)[1:-1]
    needed_m = 200 * share * (1 - share) + np.cumsum(np.random.default_rng(1).normal(0, 0.2, share.size))
    slopes = np.column_stack([1 - share, share])
    clear = {"type": "ineq", "fun": lambda h: slopes @ h - needed_m, "jac": lambda _h: slopes}
    peer = partial(minimize, lambda h: h @ h / 1e3, [200, 200], bounds=[(5, None)] * 2, constraints=clear, tol=1e-12)
    ours = partial(Hurdles(share, needed_m).optimum_m, (5, 5))
    ours_s, peer_s, gap_m = median_s(ours), median_s(peer), np.abs(peer().x - ours()).max()
    print(f"Optimum: {1e3 * ours_s:.2f} ms; SLSQP {peer_s / ours_s:.1f} × as long; they differ by {gap_m:.1g} m")


def rays() -> None:
    air, x_m, launch = elevated_duct(200, 280, 320, 10), np.linspace(0, 1e5, POINTS), np.linspace(-2e-3, 5e-3, 100)
    ours = partial(trace, Surface(x_m, 0 * x_m, x_m >= 0), air, 270.0, launch, 2)

    def change(_x: float, state: list[float]) -> list[float]:
        return [state[1], air.curvature[np.searchsorted(air.height_m, state[0])]]

    def peer() -> list[float]:
        return [solve_ivp(change, (0, 1e5), [270, slope], rtol=1e-8, atol=1e-11).y[0, -1] for slope in launch]

    ours_s, peer_s, gap_m = median_s(ours), median_s(peer, 3), np.median(np.abs(ours().z_m - peer()))
    print(f"100 rays: {1e3 * ours_s:.1f} ms; solve_ivp {peer_s / ours_s:.0f} × as long; median gap {gap_m:.1g} m")


def in_chromium() -> None:
    with tempfile.TemporaryDirectory() as folder, built_site() as site:
        open_idle(site, 2, *write_lake(Path(folder), POINTS))
        site.tab("design")
        for view in ("heights", "reflections", "ducts"):
            site.click(f"#design-bar [data-view={view}]")
            took_s = statistics.median(seconds(partial(edit, site, view, 60 + len(view) + i)) for i in range(7))
            print(f"{view}: numbers and chart {took_s:.2f} s after an edit")


def edit(site: Any, view: str, tower_m: int) -> None:
    """Of the link, so that all is computed again, as after a drag."""
    site.page.evaluate(
        """([view, text]) => new Promise(done => {
            const chart = () => document.querySelector(`#${view}-chart:not(.stale)`), old = chart();
            const input = document.querySelector('#heights-link [name=tower_a_m]');
            input.value = text;
            input.dispatchEvent(new Event('change', {bubbles: true}));
            const look = () => chart() && chart() !== old ? done() : setTimeout(look, 5);
            look();
        })""",
        [view, str(tower_m)],
    )


if __name__ == "__main__":
    optimum()
    rays()
    in_chromium()
