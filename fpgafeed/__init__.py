"""Shanghai and Shenzhen Level-2 market data, from the wire to numpy."""

from fpgafeed.errors import FeedError, FeedWarning

__version__ = "0.1.0"
__all__ = ["FeedError", "FeedWarning"]
