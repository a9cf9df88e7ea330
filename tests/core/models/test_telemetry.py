import os
import re
import subprocess
import sys

from support import ROOT

WATCHED_IMPORT = """
import os, sys

class Watch:
    def find_spec(self, name, *_):
        if name == "onnxruntime":
            print(os.environ.get("ORT_DISABLE_TELEMETRY"))

sys.meta_path.insert(0, Watch())
import horof_print.training.export
"""


def test_training_turns_it_off_before_onnxruntime_loads():
    env = {name: value for name, value in os.environ.items() if not name.startswith("ORT_")}
    seen = subprocess.check_output([sys.executable, "-c", WATCHED_IMPORT], env=env, text=True)
    assert set(seen.split()) == {"1"}


def test_no_module_imports_onnxruntime_for_itself():
    sources = [*ROOT.glob("ocr_core/**/*.py"), *ROOT.glob("plugins/**/*.py")]
    pattern = re.compile(r"^\s*(import|from) onnxruntime", re.M)
    assert [path for path in sources if pattern.search(path.read_text("utf-8"))] == []
