"""ITU's P.452 validation rows, for the native and the browser tests."""

import pytest

from support.shared_data import shared, shared_rows


def official_cases(edition):
    folder = f"validation/p452-{edition}"
    for path in sorted(shared(f"{folder}/results").iterdir()):
        yield (
            shared(f"{folder}/profiles") / path.name.replace("result", "profile"),
            path,
            shared_rows(f"{folder}/results/{path.name}"),
        )


def with_unrounded_delta_n(cases):
    """Edition 18 prints the ΔN that it used to six decimals only, which is worth up to 7e-6 dB of a large
    diffraction loss. Its printed Earth radius gives two more digits.
    """
    rows = [case | ({"DN": repr(157 - 6371 * 157 / float(case["ae"]))} if "DN" in case else {}) for case in cases]
    return "".join(",".join(row) + "\n" for row in [rows[0], *(row.values() for row in rows)])


def check_against(found, cases):
    for ours, theirs in zip(found, cases, strict=True):
        names = [name for name in list(theirs)[list(theirs).index("ae") :] if name != "path"]
        assert ours["path"] == theirs["path"]
        assert {name: ours[name] for name in names} == pytest.approx(
            {name: float(theirs[name]) for name in names}, abs=1e-6
        )
