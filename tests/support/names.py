"""The names that a chapter's code in view takes from where a reader cannot look.

On paper there is nothing to unfold, and a reader of a notebook runs one solution alone.
"""

import symtable

from booktools.internals import read_cells

_FOLDED = {"hide-input", "hide-cell"}


def unseen(page):
    found, solution = set(), False
    in_text = {}  # Whether each name can be traced: to code in view, or an import.
    known = in_text
    for cell in read_cells(page).cells:
        if cell.cell_type != "code":
            start, end = map(cell.source.rfind, ["{solution-start}", "{solution-end}"])
            if start != end:
                in_text |= dict.fromkeys(known.keys() - in_text.keys(), False)
                solution = start > end
                known = dict(in_text) if solution else in_text
            continue
        table = symtable.symtable(cell.source, "cell", "exec")
        bound = {s.get_name(): s for s in table.get_symbols() if s.is_local()}
        if _FOLDED & {*cell.metadata.get("tags", [])}:
            for name, symbol in bound.items():
                # A check may hand back what it was given, as in x = as_density(x).
                is_checked = known.get(name, False) and symbol.is_referenced()
                known[name] = symbol.is_imported() or is_checked
        else:
            found |= {
                n for n in {*_globals(table)} - {*bound} if not known.get(n, True)
            }
            known |= dict.fromkeys(bound, True)
    return found


def _globals(table):
    for symbol in table.get_symbols():
        if symbol.is_global() and symbol.is_referenced():
            yield symbol.get_name()
    for child in table.get_children():
        yield from _globals(child)
