"""pcap and pcapng files, our recordings among them.

It may import `formats.interface`, `pipeline` and what is below.
"""

from fpgafeed.files.captures import is_capture
from fpgafeed.formats.capture.files import Paths
from fpgafeed.formats.capture.objects import Datagram, datagrams
from fpgafeed.formats.capture.reader import CaptureReader, open_capture

__all__ = ["CaptureReader", "Datagram", "Paths", "datagrams", "is_capture", "open_capture"]
