"""Chromium, which CI must have and a developer need not."""

import os
import shutil

import pytest


def chromium_or_skip():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium and "CI" not in os.environ:
        pytest.skip("chromium is not on the path")
    return chromium
