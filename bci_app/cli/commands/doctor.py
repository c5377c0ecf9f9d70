from dataclasses import asdict

from bci_app.cli import options as o
from bci_app.cli.output import report, table


def doctor(as_json: o.Json = False) -> None:
    """Check the installation, and say how to mend it."""
    from bci_app.ui.diagnosis import diagnose

    findings = diagnose()
    rows = [["ok" if finding.ok else "FIX", finding.name, finding.detail] for finding in findings]
    report(as_json, {"ok": all(f.ok for f in findings), "checks": [asdict(f) for f in findings]}, table(rows))
