"""`bionomic update`: newer data for a study, with all that it held before kept in an archive.

Each step is a rename, and the archive is the first, so a kill at any point loses nothing.
"""

import os
import shutil
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path

from bionomic.keys.errors import InputError
from bionomic.pipeline.archive import keep
from bionomic.pipeline.lock import locked
from bionomic.pipeline.proposal import Proposal, Replacement, data_files, propose
from bionomic.storage.files import read_json, replacing, sha256
from bionomic.storage.layout import STEPS
from bionomic.storage.origins import note_origins
from bionomic.storage.received import keep_received, place_for
from bionomic.tables.wording import listed

_MOST_DOUBTS = 20


def take_in(
    path: Path, files: Sequence[Path], results: Path, append: bool = False, confirm: bool = False
) -> str:
    """Returns what to tell the user."""
    with locked(results):
        proposal = propose(path, files, results, append)
        if proposal is None:
            return "The study already has these data."
        if proposal.doubts and not confirm:
            raise InputError(_refusal(proposal))
        said = list(_account(proposal))
        carry_out(proposal)
    return "\n".join(said)


def carry_out(proposal: Proposal) -> None:
    """Call it under the lock that the proposal was made under."""
    scenario, replacements = proposal.scenario, proposal.replacements
    data, record = data_files(scenario), proposal.record
    keep(proposal.archive, scenario, data, proposal.folder, proposal.trail, record)
    for each in replacements:
        if each.intake.made is not None and each.intake.findings:
            note = {
                "earlier_data": os.path.relpath(proposal.archive, each.place.parent),
                "findings": [asdict(x) for x in each.intake.findings],
            }
            keep_received(each.place, each.intake.given, each.intake.made, note)
    # The scenario never names a file that is not there, nor new data without their archive.
    for each in (x for x in replacements if x.place != x.old):
        _write(each.place, each.intake.content())
    _write(scenario.path.resolve(), proposal.text.as_bytes())
    for each in (x for x in replacements if x.place == x.old):
        _write(each.place, each.intake.content())
    note_origins({each.place: each.intake.given for each in replacements})


def _write(path: Path, content: bytes) -> None:
    with replacing(path) as partial:
        partial.write_bytes(content)
        if path.exists():
            shutil.copymode(path, partial)


def _refusal(proposal: Proposal) -> str:
    lines = list(dict.fromkeys(map(str, proposal.doubts)))
    if len(lines) > _MOST_DOUBTS:
        lines[_MOST_DOUBTS:] = [f"There are {len(lines) - _MOST_DOUBTS:,} more like these."]
    lines.append("Nothing was changed.")
    if any(x.name == "lost_years" for x in proposal.doubts):
        lines.append("To keep the study's years that the file lacks, add --append.")
    return "\n".join([*lines, "If the file is right as it is, add --confirm."])


def _account(proposal: Proposal) -> Iterator[str]:
    yield _kept(proposal)
    yield from dict.fromkeys(f"Confirmed: {x}" if x.is_doubt else str(x) for x in proposal.findings)
    for each in proposal.replacements:
        yield from _placing(each)
    if voided := {x.stock or x.fishery for x in proposal.findings if x.voids_last_advice}:
        yield (
            f"Warning: the last advice for {listed(sorted(voided))} is not in the terms of these "
            "data, so the new advice starts from the last catch or effort. To start it from a "
            "quota, give `last_quota`. Check the scenario's `units`, price and cost."
        )
    yield from proposal.pins.said()


def _placing(each: Replacement) -> Iterator[str]:
    place = os.path.relpath(each.place)
    if each.shared_with:
        others = listed(x.name for x in each.shared_with)
        yield f"{each.old.name} stays as it is for {others}. This scenario now reads {place}."
    if each.intake.made is not None and each.intake.findings:
        kept = os.path.relpath(place_for(each.place, each.intake.given))
        yield f"The study reads {place}. Your file is kept as it came in {kept}."


def _kept(proposal: Proposal) -> str:
    where = os.path.relpath(proposal.archive)
    if proposal.is_resumed:
        return f"The old results were archived by the last update. The data are kept in {where}."
    if not proposal.trail:
        return (
            f"The old data are kept in {where}.\nWarning: there are no results in "
            f"{os.path.relpath(proposal.folder)}, so there is no previous advice to start from. If "
            "they are elsewhere, give `last_quota` in the scenario, and next time give --results."
        )
    built_on = {x["sha256"] for x in proposal.trail["inputs"].values()}
    old = (each.old for each in proposal.replacements)
    if edited := [x.name for x in old if not x.is_file() or sha256(x) not in built_on]:
        return (
            f"The old results are kept in {where}.\nWarning: {listed(edited)} had changed since "
            "they were built, so they will not verify. Their data.csv has the data as they were "
            "read."
        )
    return f"The old data and results are kept in {where}."


def revisions(folder: Path) -> Iterator[str]:
    """A fishery's step `changes` finds them, and a batch's stock's step `row`."""
    for record in sorted(x for y in ("changes", "row") for x in folder.glob(f"*/{STEPS}/{y}.json")):
        for line in read_json(record).get("notes", {}).get("revisions", ()):
            yield f"Revised in {record.parents[1].name}: {line}"
