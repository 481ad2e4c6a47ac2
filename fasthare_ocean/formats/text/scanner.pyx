"""The loops over a text's bytes, compiled as one module."""

include "cells.pxi"
include "tally.pxi"
