"""The product's settings, on a throw-away data folder."""

import atexit
import os
import shutil
import tempfile

os.environ["PREDEL_DATA_DIR"] = tempfile.mkdtemp(prefix="predel-test-")
atexit.register(shutil.rmtree, os.environ["PREDEL_DATA_DIR"], ignore_errors=True)

from config.settings import *  # noqa: E402, F403

CACHES = {"default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"}}  # no files, so quicker
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
