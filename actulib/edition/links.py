"""Links that only the built book has, shared by its chapters and its errata."""


def cell_anchor(table: str, row: int, column: int) -> str:
    """Of a figure in doubt, from its table's anchor and its position there, counted from 0."""
    return f"{table}-r{row + 1}c{column + 1}"


def permalink(anchor: str) -> str:
    return f'<a class="permalink" href="#{anchor}" title="Permanent link to this place">Link</a>'
