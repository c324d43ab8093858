import json
import re
import subprocess
import sys

import pytest

from apps.methods.core import all_methods
from tests.methods.helpers import ROOT


def test_the_manual_lists_every_method():
    listed = (ROOT / "docs/methods.md").read_text(encoding="utf-8")
    assert [name for name in all_methods() if f"`{name}`" not in listed] == []


def test_the_example_of_a_new_method_runs():
    page = (ROOT / "docs/adding-a-method.md").read_text(encoding="utf-8")
    program = re.search("```python\n(.*?)```", page, re.DOTALL)[1]
    program += "from apps.methods.core import calculate, get_method\n"
    program += "sheet = calculate('hood', dict(get_method('hood').example)).record()\n"
    program += "print(sheet.emissions[0].model_dump_json())"
    # In a process of its own, so that the method is not registered here.
    found = json.loads(subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True).stdout)
    # 0.5 m³/s at 4 mg/m³ is 2 mg/s, and over 3.6 million seconds 7.2 kg.
    assert (found["g_s"], found["t_year"]) == pytest.approx((0.002, 0.0072))
