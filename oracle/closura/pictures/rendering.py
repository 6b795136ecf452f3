"""The templates."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from closura.explaining.sentences import printable


@cache
def _environment() -> Environment:
    return Environment(
        loader=PackageLoader("closura.pictures"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def render(template: str, **values: object) -> str:
    """A template's text, with what XML cannot hold spelled out."""
    return printable(_environment().get_template(template).render(values)) + "\n"
