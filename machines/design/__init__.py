"""Hand checks of a machine, as a design office would make them."""

from . import handbook as handbook
