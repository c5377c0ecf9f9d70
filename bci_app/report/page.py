"""Fills in the templates, with escaping on. Each page extends `base.html`."""

from jinja2 import Environment, PackageLoader, StrictUndefined

from bci_app.report.files import OPENING

_TEMPLATES = Environment(
    loader=PackageLoader("bci_app.report"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters["ms"] = lambda seconds: f"{1000 * seconds:z.0f}"
_TEMPLATES.filters["percent"] = lambda share: f"{share:.0%}"
_TEMPLATES.filters["fixed"] = lambda number, places=1: f"{number:z.{places}f}".replace("-", "−")
_TEMPLATES.filters["shown"] = lambda number, places=1: "–" if number is None else f"{number:.{places}f}"


def render(template: str, **values: object) -> str:
    return OPENING + _TEMPLATES.get_template(template).render(values)
