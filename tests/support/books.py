"""Comparing whole books."""


def content(books, symbol):
    """Its totals, and every queue."""
    book = books.book(symbol)
    queues = [
        (side, price, books.queue(symbol, side, price).tolist())
        for side, levels in (("B", book.bids), ("S", book.asks))
        for price in levels["price"].tolist()
    ]
    return book.last, book.num_trades, book.volume, book.turnover, queues


def contents(books):
    return {symbol: (books.book(symbol).trusted, content(books, symbol)) for symbol in books.symbols}
