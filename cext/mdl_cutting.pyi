import numpy as np
import numpy.typing as npt

def bounds(data: npt.NDArray[np.uint8]) -> npt.NDArray[np.int64]: ...
def gather(
    data: npt.NDArray[np.uint8], starts: npt.NDArray[np.int64], sizes: npt.NDArray[np.int64]
) -> npt.NDArray[np.uint8]: ...
