"""Reading the atmosphere, and the stretches that do not reflect, from a duct study's options."""

import re
from collections.abc import Callable

import numpy as np

from hopscope.errors import InputError
from hopscope.models.ray_trace import atmosphere
from hopscope.models.ray_trace.atmosphere import STANDARD_M_PER_M, Atmosphere
from hopscope.notes import NoteKind
from hopscope.phrases import Amount, phrase
from hopscope.project.options.reflections import DUCT_FIELDS, DuctOptions
from hopscope.studies.reflections.scene import ReflectionScene

_NUMBER = r"\d+\.?\d*|\.\d+"
_MOST_LEVELS = 100
ASSUMED_DUCT = NoteKind(
    "assumed-example-duct",
    "{label} {value} (an example)",
    "assumption",
    "A size of the duct is not given, so an example is used.",
)
ASSUMED_BASE = NoteKind("assumed-duct-base", "Base elevation {base:.1f m}, the ground at mid-path", "assumption")


def atmosphere_of(scene: ReflectionScene, options: DuctOptions) -> Atmosphere:
    """Build the profile of modified refractivity. What is assumed is added to the scene's notes."""

    def value(name: str) -> float:
        found = getattr(options, name)
        if found is None:
            option = DUCT_FIELDS[name]
            found = option.default
            assert isinstance(found, float)
            scene.notes.append(ASSUMED_DUCT(name=name, label=option.label, value=Amount(found, option.unit)))
        return float(found)

    if options.atmosphere == "constant K":
        return atmosphere.constant_gradient(options.gradient_k or scene.k_factor)
    if options.atmosphere == "standard":
        return atmosphere.exponential()
    base_m = options.base_m
    if base_m is None:
        base_m = float(np.interp(scene.length_km / 2, scene.distance_km, scene.ground_m))
        scene.notes.append(ASSUMED_BASE(base=base_m))
    if options.atmosphere == "surface duct":
        return atmosphere.surface_duct(base_m, value("duct_thickness_m"), value("duct_strength"))
    if options.atmosphere == "elevated duct":
        return _elevated(base_m, options.duct_peak_m, value)
    levels = sorted(_pairs("m_profile", options.m_profile or "", f"(-?(?:{_NUMBER})):({_NUMBER})", "0:330 60:318"))
    height_m, m_units = np.array(levels).reshape(-1, 2).T
    if not 2 <= len(levels) <= _MOST_LEVELS or not np.diff(height_m).all():
        raise InputError(f"m_profile needs from 2 to {_MOST_LEVELS} different heights with their M, as 0:330 60:318")
    return Atmosphere(base_m + height_m, m_units)


def _elevated(base_m: float, peak_m: float | None, value: Callable[[str], float]) -> Atmosphere:
    bottom_m = value("duct_bottom_m")
    strength = value("duct_strength")
    top_m = bottom_m + value("duct_thickness_m")
    peak_m = bottom_m + strength / STANDARD_M_PER_M if peak_m is None else peak_m
    if not bottom_m < peak_m < top_m:
        words = (
            "the peak of M is at {peak:.0f m}, outside the duct from {bottom:g (m)} to {top:g m}. Give its height "
            "(duct_peak_m), or make the duct thicker or weaker"
        )
        raise InputError(phrase(words, peak=peak_m, bottom=bottom_m, top=top_m))
    return atmosphere.elevated_duct(base_m + bottom_m, base_m + peak_m, base_m + top_m, strength)


def inhibited_km(text: str | None, length_km: float) -> list[list[float]]:
    """Read the stretches that do not reflect from text such as `2-5 11.5-14`."""
    stretches = [sorted(pair) for pair in _pairs("inhibit", text or "", f"({_NUMBER})-({_NUMBER})", "2-5 11.5-14")]
    for start_km, _ in stretches:
        if start_km >= length_km:
            words = "inhibit has a stretch from {start:km g}, but the path is {length:.3f km} long"
            raise InputError(phrase(words, start=start_km, length=length_km))
    return [[start_km, min(end_km, length_km)] for start_km, end_km in stretches]


def _pairs(name: str, text: str, pattern: str, example: str) -> list[list[float]]:
    plain = re.sub(r"\s*:\s*", ":", re.sub("[–−]", "-", text))
    pairs = []
    for word in re.sub(r"(?<=\d)\s*-\s+|\s+-\s*(?=[\d.]+(?:[\s,;]|$))", "-", plain).replace(";", " ").split():
        match = re.fullmatch(pattern, word.rstrip(","))
        if not match or max(len(part) for part in match.groups()) > 20:
            raise InputError(f"{name} has '{word}', but it must be written as {example}")
        pairs.append([float(match[1]), float(match[2])])
    return pairs
