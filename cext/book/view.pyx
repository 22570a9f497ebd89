"""Reads the books of a Bookkeeper from Python."""


@cython.final
cdef class BookView:
    cdef Bookkeeper keeper

    def __init__(self, Bookkeeper keeper not None):
        self.keeper = keeper

    def symbols(self):
        names = [<bytes>self.keeper.entries[i].book.symbol for i in range(self.keeper.index.count)]
        return [name for name in names if self.has(name)]

    def has(self, bytes symbol):
        return self._find(symbol) != NULL

    def state(self, bytes symbol):
        cdef Entry* entry = self._known(symbol)
        cdef Book* book = &entry.book
        return (
            is_current(entry), book.seq, book.ts_event, book.last, book.num_trades, book.volume, book.turnover
        )

    def levels(self, bytes symbol, int side, int depth):
        """(price, qty, orders), best first."""
        cdef Ladder* ladder = &self._known(symbol).book.sides[side & 1]
        cdef Level* best = best_of(ladder)
        cdef int rank
        return [
            (key_of(side, best[-rank].key), best[-rank].qty, best[-rank].orders)
            for rank in range(min(depth, ladder.count))
        ]

    def queue(self, bytes symbol, int side, int64_t price):
        """(id, qty), first in line first."""
        cdef Ladder* ladder = &self._known(symbol).book.sides[side & 1]
        cdef int place = place_of(ladder, key_of(side, price)) - 1 if price > 0 else -1
        cdef uint32_t number
        cdef Order* order
        queue = []
        if place >= 0 and ladder.levels[place].key == key_of(side, price):
            number = ladder.levels[place].last
            while number:
                order = order_at(self.keeper.orders, number)
                queue.append((order.id, order.qty))
                number = order.ahead
        return queue[::-1]

    def auction(self, bytes symbol):
        cdef Auction auction
        clear(self._known(symbol), &auction)
        return auction.price, auction.matched_qty, auction.bid_surplus, auction.ask_surplus

    cdef Entry* _find(self, bytes symbol) except? NULL:
        padded = symbol.ljust(16, b"\0")
        return self.keeper.find(padded)

    cdef Entry* _known(self, bytes symbol) except NULL:
        cdef Entry* entry = self._find(symbol)
        if entry == NULL:
            raise KeyError(symbol)
        return entry
