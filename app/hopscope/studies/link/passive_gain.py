"""The aim and gain of one passive repeater."""

import math
from dataclasses import dataclass, replace

import numpy as np

from hopscope.errors import InputError
from hopscope.models.antennas import apertures, reflector
from hopscope.models.antennas.apertures import Aperture
from hopscope.models.antennas.pattern import Pattern
from hopscope.models.antennas.reflector import Bearing
from hopscope.models.free_space import wavelength_m
from hopscope.notes import Note, Noted, NoteKind
from hopscope.project.passive import Passive
from hopscope.studies.common.results import Result

_WIDE_DEG, _WIDEST_DEG = 135.0, 178.0
_MISFIT_DEG = 2.0
_PATTERN_DEG = np.concatenate(([0], np.geomspace(1e-3, 20, 400)[:-1], np.arange(20, 180.1, 0.5)))

PASSIVE_UNUSED_COLUMNS = NoteKind("passive-unused-columns", "{passive}: a {type} passive does not use {columns}.")
PASSIVE_WIDE_ANGLE = NoteKind(
    "passive-wide-angle",
    "{passive}: at an included angle of {angle:.0f (°)}°, only {share:.0%} of the face counts{advice}.",
)
PASSIVE_SMALL_FACE = NoteKind(
    "passive-small-face",
    "{passive}: its face is under five wavelengths across, which is too small for aperture theory.",
)
PASSIVE_CLOSE_FACES = NoteKind(
    "passive-close-faces",
    "{passive}: its faces are closer than their own size; check that neither blocks the other's beam.",
)
PASSIVE_NO_LOSS = NoteKind("passive-no-loss", "{passive}: its loss_db is not given, so it is assumed to have no loss.")
PASSIVE_ANGLES_MISFIT = NoteKind(
    "passive-angles-misfit",
    "{passive}: its included angles do not turn the beam onto the next hop. With {first:g (°)}° at the first face, "
    "the second needs {needed:.1f (°)}°, not {given:g (°)}°.",
)


@dataclass(frozen=True)
class Side:
    """The face or antenna that looks along one hop. Both sides of a single passive are one face."""

    toward: str
    azimuth_deg: float
    elevation_deg: float
    """The elevation of the beam, at K = 4/3."""
    height_m: float
    altitude_m: float
    gain_dbi: float = 0.0
    """The one-way gain, as if this side were an antenna."""
    included_angle_deg: float | None = None
    effective_area_m2: float | None = None
    effective_width_m: float | None = None
    face_azimuth_deg: float | None = None
    face_tilt_deg: float | None = None
    """The angle of the face's normal above the horizontal."""

    @property
    def beam(self) -> Bearing:
        """The direction along the hop."""
        return Bearing(self.azimuth_deg, self.elevation_deg)

    def aperture(self, mhz: float) -> Aperture:
        """Give the width and height that this side shows along its beam."""
        if self.effective_area_m2 is None or self.effective_width_m is None:
            return apertures.dish(self.gain_dbi, wavelength_m(mhz))
        return Aperture(self.effective_width_m, self.effective_area_m2 / self.effective_width_m)


@dataclass(frozen=True, eq=False)
class PassiveGain(Result, Noted):
    """The aim of one passive repeater, and its gain in dB with the parts of that gain."""

    name: str
    type: str
    lat: float
    lon: float
    frequency_mhz: float
    sides: list[Side]
    """Toward end A, and toward end B."""
    far_field_gain_db: float
    near_field_db: float
    coupling_db: float
    """This and `near_field_db` add to the gain: a loss is negative."""
    loss_db: float
    gain_db: float
    """The total gain. It goes between the two hops' losses."""
    notes: list[Note]

    def pattern(self, side: int) -> Pattern | None:
        """Give one side's pattern, relative to its `gain_dbi`. A dish has None, and takes the F.699 envelope."""
        face = self.sides[side]
        if face.effective_width_m is None:
            return None
        wave_m = wavelength_m(self.frequency_mhz)
        relative_db = reflector.relative_gain_db(face.effective_width_m, face.gain_dbi, wave_m, _PATTERN_DEG)
        return Pattern(f"{self.name}, reflector", tuple(_PATTERN_DEG.tolist()), tuple(relative_db.tolist()))


def passive_gain(passive: Passive, name: str, sides: tuple[Side, Side], mhz: float) -> PassiveGain:
    """Aim a passive repeater, and find its gain with both neighbours in the far field.

    `sides` need only their beams and heights.
    """
    wave_m = wavelength_m(mhz)
    coupling_db = 0.0
    notes = []
    if passive.unused:
        notes.append(PASSIVE_UNUSED_COLUMNS(passive=name, type=passive.type, columns=", ".join(passive.unused)))
    if passive.type == "back-to-back":
        aimed = [replace(side, gain_dbi=gain) for side, gain in zip(sides, passive.both("gain_dbi"), strict=True)]
        far_db = sum(side.gain_dbi for side in aimed)
    else:
        if passive.type == "double":
            rays = _rays_between(passive, name, sides, notes)
        else:
            rays = sides[1].beam, sides[0].beam
        faces = zip(sides, rays, passive.both("width_m"), passive.both("face_height_m"), strict=True)
        aimed = [_face(name, *face, wave_m) for face in faces]
        far_db = 2 * min(side.gain_dbi for side in aimed)
        if (widest_deg := max(side.included_angle_deg or 0 for side in aimed)) > _WIDE_DEG:
            share = math.cos(math.radians(widest_deg / 2))
            advice = "; a double passive may do better" if passive.type == "single" else ""
            notes.append(PASSIVE_WIDE_ANGLE(passive=name, angle=widest_deg, share=share, advice=advice))
        seen = [side.aperture(mhz) for side in aimed]
        if min(min(face.width_m, face.height_m) for face in seen) < 5 * wave_m:
            notes.append(PASSIVE_SMALL_FACE(passive=name))
    if passive.type == "double":
        first, second = (side.aperture(mhz) for side in aimed)
        apart_m = math.hypot(passive.spacing_m or 0, sides[1].altitude_m - sides[0].altitude_m)
        larger_m2 = max(first.width_m * first.height_m, second.width_m * second.height_m)
        # Friis between the two faces, relative to one reflector of the smaller area.
        coupling_db = 20 * math.log10(larger_m2 / (wave_m * apart_m))
        coupling_db += apertures.near_field_db(first, second, apart_m, wave_m)
        if apart_m < max(first.width_m, first.height_m, second.width_m, second.height_m):
            notes.append(PASSIVE_CLOSE_FACES(passive=name))
    if passive.loss_db is None:
        notes.append(PASSIVE_NO_LOSS(passive=name))
    loss_db = passive.loss_db or 0.0
    return PassiveGain(
        name=name,
        type=passive.type,
        lat=passive.lat,
        lon=passive.lon,
        frequency_mhz=mhz,
        sides=aimed,
        far_field_gain_db=far_db,
        near_field_db=0.0,
        coupling_db=coupling_db,
        loss_db=loss_db,
        gain_db=far_db + coupling_db - loss_db,
        notes=notes,
    )


def _face(name: str, side: Side, other_ray: Bearing, width_m: float, height_m: float, wave_m: float) -> Side:
    angle_deg = reflector.included_angle_deg(side.beam, other_ray)
    if angle_deg > _WIDEST_DEG:
        raise InputError(
            f"the beam would only graze {name}, at an included angle of {angle_deg:.1f}°. "
            "Move it aside, or use a double passive or back-to-back antennas"
        )
    normal = reflector.face_normal(side.beam, other_ray)
    seen_width_m, seen_height_m = reflector.projected_size_m(width_m, height_m, normal, side.beam)
    return replace(
        side,
        gain_dbi=reflector.one_way_gain_dbi(seen_width_m * seen_height_m, wave_m),
        included_angle_deg=angle_deg,
        effective_area_m2=seen_width_m * seen_height_m,
        effective_width_m=seen_width_m,
        face_azimuth_deg=normal.azimuth_deg,
        face_tilt_deg=normal.elevation_deg,
    )


def _rays_between(passive: Passive, name: str, sides: tuple[Side, Side], notes: list[Note]) -> tuple[Bearing, Bearing]:
    """Find the ray from each face of a double passive to the other. The second may stand to the left or right."""
    rise_deg = math.degrees(math.atan2(sides[1].altitude_m - sides[0].altitude_m, passive.spacing_m or 0))
    first_deg = passive.included_angle_deg or 0.0
    given_deg = passive.second_included_angle_deg
    layouts = [
        (azimuth_deg, (azimuth_deg - sides[1].azimuth_deg) % 360 - 180)
        for azimuth_deg in (sides[0].azimuth_deg + first_deg, sides[0].azimuth_deg - first_deg)
    ]
    azimuth_deg, turn_deg = min(layouts, key=lambda layout: abs(abs(layout[1]) - (given_deg or 0)))
    if given_deg is not None:
        if abs(abs(turn_deg) - given_deg) > _MISFIT_DEG:
            notes.append(PASSIVE_ANGLES_MISFIT(passive=name, first=first_deg, needed=abs(turn_deg), given=given_deg))
        turn_deg = math.copysign(given_deg, turn_deg)
    return Bearing(azimuth_deg, rise_deg), Bearing(sides[1].azimuth_deg + turn_deg, -rise_deg)
