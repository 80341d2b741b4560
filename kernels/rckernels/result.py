"""What a kernel returns."""

from collections.abc import Mapping

import numpy as np


class Result:
    """Named arrays in the shape of the broadcast inputs: `r.x`, `r["x"]`, or all of them in `r.arrays`.

    `status` is 0 in a row that is ok; the other rows hold NaN. `status`, and outputs such as `regime` and `mode`,
    are small whole numbers, which `text` spells out. An output with several values a row has one more axis, the last.
    """

    def __init__(self, arrays: dict[str, np.ndarray], labels: Mapping[str, Mapping[int, str]]) -> None:
        self.arrays = arrays
        self.labels = labels

    def __getitem__(self, name: str) -> np.ndarray:
        return self.arrays[name]

    def __getattr__(self, name: str) -> np.ndarray:
        arrays = self.__dict__.get("arrays", {})
        if name not in arrays:
            raise AttributeError(f"no result '{name}'; there are {', '.join(arrays)}")
        return arrays[name]  # type: ignore[no-any-return]

    def __dir__(self) -> list[str]:
        return [*self.arrays, "arrays", "labels", "text"]

    def __repr__(self) -> str:
        return f"Result({', '.join(f'{name}={array}' for name, array in self.arrays.items())})"

    def text(self, name: str = "status") -> np.ndarray:
        """The words for a coded output, as an array of strings; empty where a row has none."""
        labels = self.labels[name]
        words = np.array([labels.get(code, "") for code in range(max(255, *labels) + 1)], dtype=object)
        return np.asarray(words[self.arrays[name]], dtype=object)
