"""A turn of the colour planes that fits the picture, near its Karhunen-Loeve transform.

Three bytes hold the angles a, b and c, in signed 256ths of pi. The turned planes are the usual ones
times the transpose of Rz(a) Ry(b) Rx(c). That is a rotation, so it leaves the squared error alone.
"""

import numpy as np

from jscd import _core
from jscd.arrays import Bytes, Coefficients

BYTES = 3
FROM_RGB = np.array([[1, 1, 1], [1, 0, -1], [1, -2, 1]]) / np.sqrt([[3], [2], [6]])
"""To the usual planes, as the wavelet transform has them."""

_MOST_LOOKED_AT = 2**16
# Of the coefficients above the finest level. It beat 0.1 on a fifth of the training photographs.
_CODED_SHARE = 0.3
# Changes to one angle, from coarse to fine. Bytes wrap, so these also subtract.
_MOVES = np.vstack([size * np.eye(3, dtype=int) for size in (16, -16, 4, -4, 1, -1)]).astype(
    np.uint8
)


def best_angles(coefficients: Coefficients) -> Bytes:
    """The three angles that leave the fewest bits to code in those three planes.

    The bits are judged by the sum of log(1 + 4 c^2 / t^2) over the coefficients c whose colour is
    longer than t, and so likely to be coded. The 4 did best of 1/4, 1 and 4 on a fifth of the
    training photographs.
    """
    coarser = coefficients[:, : -(-coefficients.shape[1] // 2), : -(-coefficients.shape[2] // 2)]
    stride = 1 + int((coarser[0].size / _MOST_LOOKED_AT) ** 0.5)
    colours = coarser[:, ::stride, ::stride].reshape(3, -1)
    sizes = np.sqrt(np.einsum("ij,ij->j", colours, colours) + np.float32(1e-9))
    least = np.quantile(sizes, 1 - _CODED_SHARE)
    coded = np.ascontiguousarray(colours[:, sizes >= least] * np.float32(2 / least))

    def bits(angles: Bytes) -> float:
        return np.log(1 + np.einsum("ij,jk->ik", matrix_of(angles), coded) ** 2).sum()

    angles = _principal_angles(coded / sizes[sizes >= least])
    fewest = bits(angles)
    for move in _MOVES:
        while (fewer := bits(angles + move)) < fewest:
            angles, fewest = angles + move, fewer
    return angles


def _principal_angles(colours: np.ndarray) -> Bytes:
    axes = np.linalg.eigh(np.einsum("ik,jk->ij", colours, colours, dtype=float))[1][:, ::-1]
    axes = axes * np.where(np.diag(axes) < 0, -1, 1)
    axes[:, 1] = np.cross(axes[:, 2], axes[:, 0])
    a, c = np.arctan2(axes[1, 0], axes[0, 0]), np.arctan2(axes[2, 1], axes[2, 2])
    angles = np.array([a, -np.arcsin(axes[2, 0].clip(-1, 1)), c])
    return np.rint(angles * 256 / np.pi).clip(-128, 127).astype(np.int8).view(np.uint8)


def matrix_of(angles: Bytes) -> np.ndarray:
    """From the usual planes to the turned ones. Missing angles are zero."""
    matrix = np.eye(3)
    for angle, (i, j) in zip(
        angles.view(np.int8) * np.pi / 256, [(0, 1), (2, 0), (1, 2)], strict=False
    ):
        cos, sin = np.cos(angle), np.sin(angle)
        matrix[i], matrix[j] = cos * matrix[i] + sin * matrix[j], cos * matrix[j] - sin * matrix[i]
    return matrix.astype(np.float32)


def turn(coefficients: Coefficients, angles: Bytes, back: bool = False) -> None:
    """Turns the three planes by those angles, or `back`, in place."""
    if angles.size:
        _core.turn_colours(coefficients, matrix_of(angles).T if back else matrix_of(angles))
