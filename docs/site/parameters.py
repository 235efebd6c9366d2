"""Keeps a docstring's ``left, right : bool`` as one entry of the API reference."""

from itertools import groupby

import griffe


class GroupedParameters(griffe.Extension):
    """Griffe repeats such an entry, each time with the default of the first name."""

    def on_function(self, *, func, **_):
        for section in func.docstring.parsed if func.docstring else []:
            if section.kind is griffe.DocstringSectionKind.parameters:
                groups = groupby(section.value, key=lambda entry: entry.description or entry.name)
                section.value = [as_one(list(entries)) for _, entries in groups]


def as_one(entries):
    """Without a default, which the signature shows."""
    annotation = entries[0].annotation if len(entries) == 1 else None
    names = ", ".join(entry.name for entry in entries)
    return griffe.DocstringParameter(
        names, description=entries[0].description, annotation=annotation
    )
