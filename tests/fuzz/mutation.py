"""Changes to single messages of an input, or to their order. Runs are slow, so each gets several."""

import random

import atheris

from fuzz.inputs import SEPARATOR


def mutate(data, max_size, seed):
    rng = random.Random(seed)
    if rng.random() < 0.4:
        return atheris.Mutate(data, max_size)
    pieces = [bytearray(piece) for piece in data.split(SEPARATOR)]
    for _ in range(rng.choice((1, 2, 4, 16))):
        at, to = rng.randrange(len(pieces)), rng.randrange(len(pieces))
        action = rng.randrange(12)
        # The first piece stays where it is, since it starts with the target's settings.
        if action == 0 and at:
            del pieces[at]
        elif action == 1 and at and to:
            pieces.insert(to, pieces.pop(at))
        elif action == 2:
            pieces.insert(to + 1, pieces[at].copy())
        elif action == 3:
            del pieces[at][rng.choice((rng.randrange(32), -rng.randint(1, 8))) :]
        elif pieces[at]:
            _change_number(pieces[at], pieces[to], rng)
    return SEPARATOR.join(pieces)[:max_size]


def _change_number(piece, other, rng):
    size = min(rng.choice((1, 2, 4, 8)), len(piece))
    # Heads differ in length, so numbers are more often aligned from the end.
    start = len(piece) - size * rng.randint(1, len(piece) // size)
    if rng.random() < 0.25:
        start = rng.randint(0, min(len(piece) - size, 20))
    place, limit = slice(start, start + size), 1 << 8 * size
    old, others = (int.from_bytes(each[place], "little") for each in (piece, other))
    near = rng.choice((0, limit // 2, old, old, others, old * 10, 1 << rng.randrange(8 * size)))
    piece[place] = ((near + rng.choice((0, 0, -1, 1))) % limit).to_bytes(size, "little")
