"""Every test sees bundled data only and no cache. Each notebook that nbval runs gets one more test: its tables."""

import json
import os
import shutil
from pathlib import Path

import pytest

from tailbook.support.folders import compiled_folder
from tailbook_compendium.cli import rounding
from tailbook_compendium.cli.entries import table_entries
from tailbook_compendium.profiles import paper_settings

ROOT = Path(__file__).parent
SNAPSHOTS = ROOT / "tests" / "notebooks" / "snapshots"
# A test that moves the cache of results still shares the machine code, which takes minutes to make.
os.environ["NUMBA_CACHE_DIR"] = str(compiled_folder())


def pytest_addoption(parser):
    parser.addoption(
        "--accept-tables", action="store_true", help="store the notebooks' tables as the snapshots"
    )


def scratch(config, *names):
    folder = config._tmp_path_factory.getbasetemp().joinpath(*names)
    folder.mkdir(parents=True, exist_ok=True)
    return folder


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    os.environ.update(TAILBOOK_DATA=str(scratch(item.config, "no-downloads")), TAILBOOK_CACHE="off")
    for name in ("TAILBOOK_OUT", "TAILBOOK_SCHEDULER"):
        os.environ.pop(name, None)
    if item.path.suffix == ".ipynb":
        os.environ["IPYTHONDIR"] = str(scratch(item.config, "no-profile"))
        os.environ["TAILBOOK_OUT"] = str(scratch(item.config, "notebooks", item.path.stem))


class Tables(pytest.Item):
    def runtest(self):
        run, snapshot = Path(os.environ["TAILBOOK_OUT"]), SNAPSHOTS / self.path.stem
        if self.path.stem == "findings":
            committed = table_entries(ROOT / "results" / "findings" / "tables")
            stale = rounding.beyond_tolerance(table_entries(run / "tables"), committed, rounding.EXACT)
            assert not stale, "The findings in results/ do not follow from its scorecard. Run `make results`."
            return
        loaded = json.loads((run / "run.json").read_text())["series"]
        assert set(loaded) <= set(json.loads(self.path.read_bytes())["metadata"]["tailbook"]["series"])
        if self.config.getoption("--accept-tables"):
            shutil.rmtree(snapshot, ignore_errors=True)
            shutil.copytree(run / "tables", snapshot)
        spreads = rounding.stored_spreads(SNAPSHOTS / "rounding" / f"{self.path.stem}.csv")
        changes = rounding.beyond_rounding(table_entries(run / "tables"), table_entries(snapshot), spreads)
        assert not changes, "\n".join(
            [f"{len(changes)} changes; `make snapshots` accepts them.", *changes[:20]]
        )

    def reportinfo(self):
        return self.path, None, f"{self.path.stem}: tables"


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    report = yield
    if collector.path.suffix == ".ipynb" and collector.path.stem in ["findings", *paper_settings()]:
        report.result.append(Tables.from_parent(collector, name="tables"))
    return report
