"""The `kinecog` command, run as a script would run it."""

import json
import os
import subprocess
import sys

import pytest


def kinecog(*arguments, python=(), **environment):
    bare = {k: v for k, v in os.environ.items() if "DISPLAY" not in k and not k.startswith("QT_")}
    command = [sys.executable, *python, "-m", "app", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=bare | environment)


def strict_json(text):
    return json.loads(text, parse_constant=pytest.fail)
