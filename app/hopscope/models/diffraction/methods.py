"""Every method by its name."""

from collections.abc import Callable

from hopscope.models.diffraction import earth, edges, irregular, selections
from hopscope.models.diffraction.path import DiffractionPath, Outcome

METHODS: dict[str, Callable[[DiffractionPath, edges.Choices], Outcome]] = {
    "pathloss": selections.pathloss,
    "tirem": selections.tirem,
    "nsma": selections.nsma,
    "delta-bullington": irregular.delta_bullington,
    "longley-rice": irregular.longley_rice,
    "knife-edge": edges.knife_edge,
    "rounded-obstacle": edges.rounded_obstacle,
    "effective-knife-edge": edges.effective_knife_edge,
    "deygout": edges.deygout,
    "epstein-peterson": edges.epstein_peterson,
    "average": edges.average,
    "rough-earth": earth.rough_earth,
    "two-ray": irregular.two_ray,
    "height-gain": earth.height_gain,
}
