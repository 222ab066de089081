"""Telling damage from what was done on purpose."""

from fecd.sidecar.findings import Finding
from fecd.sidecar.restoring import Remnant
from fecd.sidecar.times import Copies, is_newer


def decide(finding: Finding, copies: Copies) -> None:
    """Tell damage from an edit. `verify`, `repair` and the remaking of parity all go by this.

    A newer time shows an edit, unless a copy gave such times to the sound files too. Then only
    growth does, since calling an edit damage loses nothing, and the reverse can.
    """
    file = finding.present or finding.copy
    if file and (finding.condition == "damaged" or isinstance(finding.content, Remnant)):
        was, now = finding.entry, file.entry
        is_edit = is_newer(was, now) and (now.size > was.size or not copies.explain(was, now))
        finding.change = "edit" if is_edit else "damage"
        if finding.present and finding.change == "edit":
            finding.condition = "edited"
