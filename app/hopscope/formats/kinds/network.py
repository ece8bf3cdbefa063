"""Mask tables and channel plans."""

from dataclasses import replace
from pathlib import Path

from hopscope.formats.answers import Answers
from hopscope.formats.kinds import Reading, table_kind
from hopscope.project.channels import CHANNEL_FIELDS, Channel
from hopscope.project.options.network import MASK_FIELDS, MaskPoint

_CHANNELS = table_kind("channel plan", CHANNEL_FIELDS, Channel)


def _read_plan(path: Path, answers: Answers) -> Reading:
    reading = _CHANNELS.read(path, answers)
    return reading._replace(content=[replace(row, plan=row.plan or path.stem) for row in reading.content])


KINDS = (table_kind("masks", MASK_FIELDS, MaskPoint), _CHANNELS._replace(read=_read_plan))
