class Link:
    needs_tending: bool
