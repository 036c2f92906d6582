"""What a test does when the browser, npm or the built site that it needs is absent."""

import os

import pytest


def unavailable(reason):
    """Skip where something is absent; in CI, where it must be present, fail."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
