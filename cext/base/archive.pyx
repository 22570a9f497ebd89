"""Native state on its way to or from a checkpoint.

A class has one method, `keep_in(archive)`, which names its members, and so both saves and loads them. Each is
stored under its own name, so a struct may be rearranged without a change to the format. What is loaded is
checked wherever it serves as an index, and ValueError says that it cannot be.
"""

_TEXTS = {}     # that loaded state points to, and which must so outlive it


class Archive:
    """A part of the state: one thing, or the rows of an array, whose members are given by the first row's."""

    def __init__(self, store, is_loading, name="", count=1, stride=0):
        """`store` has `put(name, data)` or `get(name, size)`, and a dict of `notes` that JSON can hold."""
        self.store, self.is_loading = store, is_loading
        self.name, self.count, self.stride = name, count, stride

    def part(self, name, count=1, stride=0):
        return Archive(self.store, self.is_loading, f"{self.name}{name}/", count, stride)

    def note(self, name, value):
        """Returns `value`, or what was saved in its place."""
        if not self.is_loading:
            self.store.notes[self.name + name] = value
        elif type(self.store.notes.get(self.name + name)) is not type(value):
            raise ValueError(f"it lacks {self.name}{name}")
        return self.store.notes[self.name + name]

    def rows(self, name, count, most, stride):
        """The part for an array of `count` rows, or of as many as were saved."""
        count = self.note(name, count)
        self._require(0 <= count <= most, name)
        return self.part(name, count, stride)

    def numbers(self, name, numbers, limit):
        """Returns a list of numbers from 0 and below `limit`, or what was saved in its place."""
        numbers = self.note(name, numbers)
        self._require(all([type(number) is int and 0 <= number < limit for number in numbers]), name)
        return numbers

    def table(self, name, rows, width, most):
        """Returns rows of `width` integers, or what was saved in their place. For too many to `note`."""
        count = self.rows(name, len(rows), most, 0).count
        table = np.zeros((count, width), np.int64) if self.is_loading else np.array(rows, np.int64)
        self._exchange(name, table)
        return table.reshape(count, width).tolist()

    def keep(self, *members):
        """Members that hold no pointer."""
        for each in members:
            self._exchange(name_of(each), self._cells(each))

    def keep_within(self, each, first, limit):
        """A signed number, or an unsigned byte, that is at least `first` and below `limit`."""
        self.keep(each)
        numbers = self._cells(each).copy().view("u1" if each[2] == 1 else f"i{each[2]}")
        self._require(((first <= numbers) & (numbers < limit)).all(), name_of(each))

    def keep_link(self, each, targets, may_be_null=True):
        """A pointer to one of these addresses."""
        pointers, targets = self._cells(each).view(np.uint64)[:, 0], [0, *targets]
        places = np.zeros(self.count, np.uint32)
        if not self.is_loading:
            place_of = {target: place for place, target in enumerate(targets)}
            places[:] = [place_of[pointer] for pointer in pointers.tolist()]
        self._exchange(name_of(each), places)
        self._require(((places < len(targets)) & (may_be_null | (places > 0))).all(), name_of(each))
        if self.is_loading:
            pointers[:] = np.array(targets, np.uint64)[places]

    def keep_text(self, each):
        """A pointer to a constant text. NULL comes back as an empty one."""
        pointers = self._cells(each).view(np.uint64)[:, 0]
        texts = [(<const char*><size_t>at).decode() if at else "" for at in pointers.tolist()]
        texts = self.note(name_of(each), texts)
        self._require(len(texts) == self.count and all([type(text) is str for text in texts]), name_of(each))
        for row, text in enumerate(texts if self.is_loading else ()):
            lasting = _TEXTS.setdefault(text, text.encode())
            pointers[row] = <size_t><const char*>lasting

    def keep_memory(self, name, address, size):
        """Bytes that hold no pointer, such as a whole array of plain structs."""
        self._exchange(name, bytes_at(address, size))

    def _cells(self, each):
        _, address, size = each
        memory = bytes_at(address, (self.count - 1) * self.stride + size if self.count else 0)
        return np.ndarray((self.count, size), np.uint8, memory, strides=(self.stride or size, 1))

    def _exchange(self, name, cells):
        if not cells.size:
            return
        if self.is_loading:
            data = self.store.get(self.name + name, cells.nbytes)
            cells[...] = np.frombuffer(data, cells.dtype).reshape(cells.shape)
        else:
            self.store.put(self.name + name, np.ascontiguousarray(cells).data)

    def _require(self, condition, name):
        if not condition:
            raise ValueError(f"its {self.name}{name} is impossible")


cdef str name_of(tuple each):
    """The path to a member from the variable that it was reached through."""
    return each[0].partition("->")[2].replace("__pyx_base.", "").replace("->", ".").strip("()")


cdef object bytes_at(size_t address, Py_ssize_t size):
    cdef cnp.npy_intp length = size
    return cnp.PyArray_SimpleNewFromData(1, &length, cnp.NPY_UINT8, <void*>address)
